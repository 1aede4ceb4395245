import { Injectable } from '@nestjs/common';
import type { Requester } from '@postil/heavy-work';
import { LayersService } from '@postil/server/layers';
import { NoteLists, NotesService } from '@postil/server/notes';
import { DomainError, type Identity, Log, version } from '@postil/server/platform';
import type { Mode, Serving } from '../create-server';
import { listenedTo, MAX_WATCHED, watchLibrary } from '../watch-library';
import type { Answer, Call } from './exchange';
import { ServerLibrary } from './server-library';
import { McpSubscriptions, type Session } from './mcp-subscriptions';

@Injectable()
export class McpService {
  constructor(
    private readonly library: ServerLibrary,
    private readonly subscriptions: McpSubscriptions,
    private readonly layers: LayersService,
    private readonly notes: NotesService,
    private readonly lists: NoteLists,
    private readonly log: Log,
  ) {}

  /** Each request gets a server of its own, made for its caller, so any process can take any request. */
  async handle(
    caller: Identity,
    requester: Requester,
    session: Session,
    mode: Mode,
    call: Call,
  ): Promise<Answer> {
    const uris = listenedTo(call.body);
    if (uris && uris.length > MAX_WATCHED)
      throw new DomainError('too-large', `A client may listen to at most ${MAX_WATCHED} resources.`);
    // The SDK loads at first use, since most servers never need it.
    const [{ createMcpServer, explainWith }, { register }, { ANNOTATION_TOOLS }, { exchange }] =
      await Promise.all([
        import('../create-server'),
        import('../tools/tool'),
        import('./annotation-tools'),
        import('./exchange'),
      ]);
    const { layers, notes, lists } = this;
    const library = this.library.for(requester);
    const serving: Serving = {
      ...{ library, mode, version, transport: 'http' },
      subscriptions: this.subscriptions.of(session),
      explainOther: (err) => {
        if (err instanceof DomainError) return err.message;
        this.log.error({ err }, 'An MCP call failed');
        return 'Something went wrong on the server.';
      },
    };
    const server = createMcpServer(serving);
    register(
      server,
      ANNOTATION_TOOLS.filter(({ writes }) => !writes || caller.scope !== 'read'),
      { ...serving, caller, layers, notes, lists },
      explainWith(serving),
    );
    const changes =
      uris && (await watchLibrary(library, () => Promise.resolve(uris), AbortSignal.any(call.signals)));
    return exchange(server, call, changes, serving.explainOther);
  }
}
