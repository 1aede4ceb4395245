import { describeSpan, indexText } from '@postil/anchoring';
import { type AnnotationChange, COLORS, placeOf, type Target } from '@postil/annotations';
import { pathForNote } from '@postil/documents';
import type { Article } from '@postil/retrieval';
import type { LayersService } from '@postil/server/layers';
import { addressOf, type Note, type NoteLists, type NotesService } from '@postil/server/notes';
import type { Identity } from '@postil/server/platform';
import { writersOf } from '@postil/sidecar-files';
import { z } from 'zod';
import { clip, findArticle } from '../entries';
import { findArchive, ToolError } from '../library';
import {
  entry_path,
  limitOf,
  offset,
  pagingOf,
  type Tool,
  tool,
  type ToolContext,
  zim_file_path,
} from '../tools/tool';

export interface NotesContext extends ToolContext {
  caller: Identity;
  layers: LayersService;
  notes: NotesService;
  lists: NoteLists;
}

const SHOWN_LENGTH = 2000;

const id = z.string().min(1).max(200);
const layer_id = id.optional();
const note = z.string().max(100_000).describe('Markdown.');
const tags = z.array(z.string().trim().min(1).max(100)).max(50);
const color = z.enum(COLORS);

const author = z.string().min(1).max(200).optional();
const EVERYONE = '*';

function present(found: Note, length = SHOWN_LENGTH): object {
  const { layer, annotation, threadPage } = found;
  const { id, kind, note, tags, color, deleted, created, modified, replyTo } = annotation;
  const { work, path, title, quote }: Target = threadPage ?? placeOf(annotation);
  const texts = { quote: quote && clip(quote.exact, 0, length), note: clip(note, 0, length) };
  const is_truncated = Math.max(note.length, quote?.exact.length ?? 0) > length;
  const where = { layer_id: layer.id, layer: layer.title, work, entry_path: path, title };
  const thread = { author: writersOf(found), reply_to: replyTo?.id };
  return { id, ...where, kind, ...texts, is_truncated, tags, color, deleted, created, modified, ...thread };
}

/** A model is shown other people's words only if it asks for them, and a group note holds some. */
function byAuthor({ caller }: NotesContext, author?: string): { author?: string; sidecar?: string } {
  if (author === undefined) return { author: caller.username, sidecar: caller.id };
  return author === EVERYONE ? {} : { author };
}

/** To a model, someone else's layer is just an empty one. */
const mayRead = async ({ caller, layers }: NotesContext, id?: string): Promise<boolean> =>
  !id || (await layers.list(caller.id, { id })).length > 0;

async function find(context: NotesContext, id: string, layer?: string, author?: string): Promise<Note> {
  const filters = { layer, ...byAuthor(context, author) };
  const found = (await mayRead(context, layer))
    ? await context.notes.withId(context.caller.id, filters, id)
    : [];
  if (found.length > 1)
    throw new ToolError(`Several annotations have the id "${id}". Name the layer and the author.`);
  if (found[0]) return found[0];
  throw new ToolError(`${author ? 'There is' : 'You have'} no annotation with the id "${id}".`);
}

async function changeOwn(
  context: NotesContext,
  id: string,
  layer: string | undefined,
  change: AnnotationChange,
): Promise<object> {
  const address = addressOf(await find(context, id, layer));
  return present(
    await context.notes.edit(context.caller.id, address, { reachesBin: true, change: () => change }),
  );
}

/** With no words, the page or the file as a whole. */
function placeIn(article: Article, words?: string): Omit<Target, 'work'> {
  const { text, path, title, page } = article;
  const lone = page.parts.find((part) => part.path === path)?.page;
  if (!words) return { path, title, ...(lone && { page: lone }) };
  const exact = words.replace(/\s+/g, ' ').trim();
  const start = text.replaceAll('\n', ' ').indexOf(exact);
  if (start < 0)
    throw new ToolError(`These words are not in ${path}. Quote it exactly, footnote marks included.`);
  const place = article.placeOf({ start, end: start + exact.length }, (own, span) =>
    describeSpan(own, span, indexText(own)),
  )!;
  if (place.quote.exact.length < exact.length)
    throw new ToolError(`These words run on past the end of ${place.path}. Quote each part by itself.`);
  return place;
}

export const ANNOTATION_TOOLS: Tool<z.ZodRawShape, NotesContext>[] = [
  tool({
    name: 'list_annotations',
    description: "List or search highlights and notes, newest first. By default, the user's own.",
    input: {
      zim_file_path: zim_file_path.describe('Only those on this archive or work.'),
      entry_path: entry_path.optional().describe('Only those on this article.'),
      query: z
        .string()
        .max(200)
        .default('')
        .describe('Only those whose quote, note or tags have these words.'),
      author: author.describe(`Another member's username, or "${EVERYONE}" for all that the user may read.`),
      layer_id,
      limit: limitOf(20, 100),
      offset,
    },
    async run({ zim_file_path, entry_path, query, author, layer_id, limit, offset }, context: NotesContext) {
      // Notes outlive the archives that they were made on.
      const source = zim_file_path
        ? await findArchive(context.library, zim_file_path).catch(() => undefined)
        : undefined;
      const { caller, lists } = context;
      const work = source?.summary.work ?? zim_file_path;
      const filters = {
        layer: layer_id,
        work,
        path: entry_path,
        q: query,
        ...byAuthor(context, author),
      };
      const { notes, total } = (await mayRead(context, layer_id))
        ? await lists.newest(caller.id, filters, offset, limit)
        : { notes: [], total: 0 };
      return { annotations: notes.map((each) => present(each)), ...pagingOf(total, offset, limit) };
    },
  }),
  tool({
    name: 'get_annotation',
    description: 'One annotation, with all of its note.',
    input: {
      id,
      layer_id,
      author: author.describe(`Needed if it is not the user's own: a username, or "${EVERYONE}".`),
    },
    run: async ({ id, layer_id, author }, context: NotesContext) =>
      present(await find(context, id, layer_id, author), 100_000),
  }),
  tool({
    name: 'create_annotation',
    description: 'Highlight a passage for the user, or without a quote write a note on the whole article.',
    writes: 'adds',
    input: {
      zim_file_path,
      entry_path,
      quote: z.string().trim().min(1).max(20_000).optional().describe("The passage's exact words."),
      note: note.default(''),
      tags: tags.default([]),
      color: color.default('yellow'),
      layer_id: layer_id.describe("A group's layer, whose members will see it. By default it is private."),
    },
    async run({ zim_file_path, entry_path, quote, layer_id, ...fields }, context: NotesContext) {
      const { caller, layers, notes } = context;
      if (!quote && !fields.note.trim()) throw new ToolError('Give a quote, a note or both.');
      const source = await findArchive(context.library, zim_file_path);
      const article = await findArticle(context.library, source, entry_path);
      const { work, id: archiveId } = source.summary;
      const place = placeIn(article, quote);
      const layer = await (layer_id ? layers.get(caller.id, layer_id) : layers.privateLayer(caller.id, work));
      const about =
        layer.work === work ? source : await findArchive(context.library, layer.work).catch(() => undefined);
      if (about?.summary.work !== work)
        throw new ToolError(`This layer is about ${layer.work}, not ${work}.`);
      const target = { work: layer.work, archiveId, ...place, path: pathForNote(place) };
      const add = { kind: quote ? 'highlight' : 'page-note', target, ...fields } as const;
      return present(await notes.add(caller.id, layer.id, add));
    },
  }),
  tool({
    name: 'update_annotation',
    description: "Change one of the user's own annotations. What is left out stays.",
    writes: 'changes',
    input: {
      ...{ id, layer_id, note: note.optional(), tags: tags.optional(), color: color.optional() },
      deleted: z.boolean().optional().describe('False takes it back out of the bin.'),
    },
    run: ({ id, layer_id, ...change }, context: NotesContext) => changeOwn(context, id, layer_id, change),
  }),
  tool({
    name: 'delete_annotation',
    description: "Move one of the user's own annotations to the bin, from which they can restore it.",
    writes: 'changes',
    input: { id, layer_id },
    run: ({ id, layer_id }, context: NotesContext) => changeOwn(context, id, layer_id, { deleted: true }),
  }),
  tool({
    name: 'reply_to_annotation',
    description: "Answer an annotation in the user's name. Everyone in its layer will see the reply.",
    writes: 'adds',
    input: {
      id,
      layer_id,
      author: author.describe('Who wrote it, if several have this id.'),
      note: note.trim().min(1),
    },
    async run({ id, layer_id, author = EVERYONE, note }, context: NotesContext) {
      const { caller, notes } = context;
      const parent = await find(context, id, layer_id, author);
      return present(
        await notes.add(caller.id, parent.layer.id, { ...(await notes.replyTo(caller.id, parent)), note }),
      );
    },
  }),
];
