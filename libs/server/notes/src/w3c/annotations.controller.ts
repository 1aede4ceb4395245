import {
  Body,
  Controller,
  Delete,
  Get,
  type OnModuleInit,
  Options,
  Param,
  Post,
  Put,
  Query,
  Res,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import { ContainerQuery, W3cResource } from '@postil/api-schema';
import { Addresses, Allow, Caller, Database, type Identity, Returns } from '@postil/server/platform';
import { CONTEXT, type JsonObject } from '@postil/sidecar-files';
import type { FastifyReply } from 'fastify';
import { decodeCursor, encodeCursor } from '../cursor';
import { addressOf, digestOf, type Note } from '../note';
import { NoteLists } from '../note-lists';
import { NotesService } from '../notes.service';
import { addressIn, containerUrl, representationOf, urlOf } from './representation';
import { W3cEdits } from './w3c-edits';

const LDP = 'http://www.w3.org/ns/ldp#';
const MEDIA_TYPE = `application/ld+json; profile="${CONTEXT}"`;
const PAGE_SIZE = 100;
const ROUTE = '/api/layers/:id/annotations';

const CONTAINER = {
  link: `<${LDP}BasicContainer>; rel="type", <http://www.w3.org/TR/annotation-protocol/>; rel="${LDP}constrainedBy"`,
  allow: 'GET, HEAD, OPTIONS, POST',
  'accept-post': `${MEDIA_TYPE}, application/json`,
  vary: 'Accept, Prefer',
};
const ANNOTATION = {
  link: `<${LDP}Resource>; rel="type", <http://www.w3.org/ns/oa#Annotation>; rel="type"`,
  allow: 'GET, HEAD, OPTIONS, PUT, DELETE',
  vary: 'Accept',
};

/** The strong tags in an `If-Match`, or undefined if any state will do. */
const tagsIn = (header: string | undefined): string[] | undefined =>
  header === undefined || header.trim() === '*'
    ? undefined
    : header.split(',').map((tag) => tag.trim().replace(/^"(.*)"$/, '$1'));

function send(reply: FastifyReply, resource: JsonObject, digest: string): void {
  const { method, headers } = reply.request;
  const isPlain = /application\/json/.test(headers.accept ?? '') && !headers.accept!.includes('ld+json');
  reply.header('etag', `"${digest}"`);
  const isHeld = ['GET', 'HEAD'].includes(method) && headers['if-none-match']?.includes(`"${digest}"`);
  if (isHeld) reply.status(304).send();
  // As bytes, so that the type gains no charset and the tag stands for one encoding.
  else reply.type(isPlain ? 'application/json' : MEDIA_TYPE).send(Buffer.from(JSON.stringify(resource)));
}

/** The W3C Web Annotation Protocol. Each layer is a container. */
@Controller(ROUTE)
export class AnnotationsController implements OnModuleInit {
  constructor(
    private readonly database: Database,
    private readonly addresses: Addresses,
    private readonly notes: NotesService,
    private readonly lists: NoteLists,
    private readonly edits: W3cEdits,
    private readonly http: HttpAdapterHost<FastifyAdapter>,
  ) {}

  /** Every reply of a container must say what it is, and a refusal never reaches a handler. */
  onModuleInit(): void {
    this.http.httpAdapter.getInstance().addHook('onRequest', (request, reply, done) => {
      if (request.routeOptions.url === ROUTE) reply.headers(CONTAINER);
      done();
    });
  }

  @Get()
  @Allow('layer:read')
  @Returns(W3cResource)
  async list(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Query({ schema: ContainerQuery }) query: ContainerQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const base = this.addresses.seenBy(reply.request);
    const prefer = String(reply.request.headers.prefer ?? '');
    const hasIris = query.iris ? query.iris === '1' : prefer.includes('#PreferContainedIRIs');
    const id = containerUrl(base, layerId) + (hasIris ? '?iris=1' : '');
    const pageUrl = (page: string): string =>
      `${containerUrl(base, layerId)}?iris=${Number(hasIris)}&page=${page}`;
    const pageAt = async (page: string): Promise<JsonObject> => {
      const from = page === '0' ? undefined : decodeCursor(page, 'This is not a page of this container.');
      const { notes, cursor, isLast } = await this.lists.list(caller.id, { layer: layerId }, PAGE_SIZE, from);
      return {
        ...{ '@context': CONTEXT, id: pageUrl(page), type: 'AnnotationPage', partOf: { id } },
        startIndex: from ? undefined : 0,
        next: isLast ? undefined : pageUrl(encodeCursor({ ...cursor, versions: new Map() })),
        items: notes.map((note) => (hasIris ? urlOf(base, addressOf(note)) : representationOf(base, note))),
      };
    };
    if (query.page !== undefined) {
      const page = await pageAt(query.page);
      return send(reply.header('allow', 'GET, HEAD, OPTIONS'), page, digestOf(page));
    }

    const { total, head, last } = await this.lists.extent(caller.id, layerId, PAGE_SIZE);
    const { title } = await this.database.prisma.layer.findUniqueOrThrow({ where: { id: layerId } });
    const isMinimal = prefer.includes('#PreferMinimalContainer');
    const container = {
      '@context': [CONTEXT, 'http://www.w3.org/ns/ldp.jsonld'],
      ...{ id, type: ['BasicContainer', 'AnnotationCollection'], label: title, total },
      first: isMinimal ? pageUrl('0') : await pageAt('0'),
      last: pageUrl(last ? encodeCursor(last) : '0'),
    };
    if (prefer.includes('return=representation')) reply.header('preference-applied', 'return=representation');
    send(reply.header('content-location', id), container, digestOf([container, head]));
  }

  @Options()
  @Allow('layer:read')
  describeContainer(@Param('id') _layerId: string, @Res() reply: FastifyReply): void {
    reply.status(200).send();
  }

  @Post()
  @Allow('layer:write')
  @Returns(W3cResource, 201)
  async create(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Body({ schema: W3cResource }) item: JsonObject,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const note = await this.edits.create(caller.id, layerId, item, reply.request.headers.slug?.toString());
    const location = urlOf(this.addresses.seenBy(reply.request), addressOf(note));
    const link = `${CONTAINER.link}, <${LDP}Resource>; rel="type"`;
    this.sendNote(
      reply.status(201).headers({ ...ANNOTATION, link, location, 'content-location': location }),
      note,
    );
  }

  @Get(':name')
  @Allow('layer:read')
  @Returns(W3cResource)
  async read(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('name') name: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    this.sendNote(reply.headers(ANNOTATION), await this.notes.get(caller.id, addressIn(layerId, name)));
  }

  @Options(':name')
  @Allow('layer:read')
  describeAnnotation(
    @Param('id') _layerId: string,
    @Param('name') _name: string,
    @Res() reply: FastifyReply,
  ): void {
    reply.status(200).headers(ANNOTATION).send();
  }

  @Put(':name')
  @Allow('layer:write')
  @Returns(W3cResource)
  async replace(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('name') name: string,
    @Body({ schema: W3cResource }) item: JsonObject,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const ifMatch = tagsIn(reply.request.headers['if-match']);
    this.sendNote(
      reply.headers(ANNOTATION),
      await this.edits.replace(caller.id, addressIn(layerId, name), item, ifMatch),
    );
  }

  @Delete(':name')
  @Allow('layer:write')
  async moveToBin(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Param('name') name: string,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const ifMatch = tagsIn(reply.request.headers['if-match']);
    await this.notes.edit(caller.id, addressIn(layerId, name), {
      ifMatch,
      change: () => ({ deleted: true }),
    });
    reply.status(204).send();
  }

  private sendNote(reply: FastifyReply, note: Note): void {
    send(reply, representationOf(this.addresses.seenBy(reply.request), note), digestOf(note));
  }
}
