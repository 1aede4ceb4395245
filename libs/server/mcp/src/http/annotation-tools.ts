import { describeSpan, indexText, pageKey } from '@postil/anchoring';
import { type Annotation, COLORS, placeOf, randomId, type Target } from '@postil/annotations';
import { pathForNote } from '@postil/documents';
import type { Layer } from '@postil/api-schema';
import type { Article } from '@postil/retrieval';
import type { StoredAnnotations } from '@postil/server/annotations';
import type { LayersService } from '@postil/server/layers';
import { foldText } from '@postil/zim';
import { z } from 'zod';
import { clip, findArticle } from '../entries';
import { findArchive, ToolError } from '../library';
import {
  entry_path,
  limitOf,
  offset,
  pageOf,
  type Tool,
  tool,
  type ToolContext,
  zim_file_path,
} from '../tools/tool';

export interface NotesContext extends ToolContext {
  userId: string;
  layers: LayersService;
  annotations: StoredAnnotations;
}

const SHOWN_LENGTH = 2000;

const id = z.string().min(1).max(200);
const layer_id = id.optional();
const note = z.string().max(100_000).describe('Markdown.');
const tags = z.array(z.string().trim().min(1).max(100)).max(50);
const color = z.enum(COLORS);

function present(layer: Layer, annotation: Annotation, length = SHOWN_LENGTH): object {
  const { id, kind, note, tags, color, deleted, created, modified } = annotation;
  const { work, path, title, quote } = placeOf(annotation);
  const texts = { quote: quote && clip(quote.exact, 0, length), note: clip(note, 0, length) };
  const is_truncated = Math.max(note.length, quote?.exact.length ?? 0) > length;
  const where = { layer_id: layer.id, layer: layer.title, work, entry_path: path, title };
  return { id, ...where, kind, ...texts, is_truncated, tags, color, deleted, created, modified };
}

/** Only ever the caller's own sidecar, though a member may read the others. */
async function ownIn(
  { userId, layers, annotations }: NotesContext,
  where: { id?: string; work?: string },
): Promise<[Layer, Annotation][]> {
  const found: [Layer, Annotation][] = [];
  for (const layer of await layers.list(userId, where))
    for (const annotation of await annotations.read(userId, layer.id, userId))
      found.push([layer, annotation]);
  return found;
}

async function findOwn(
  context: NotesContext,
  wanted: string,
  layerId?: string,
): Promise<[Layer, Annotation]> {
  const found = (await ownIn(context, { id: layerId })).find(([, annotation]) => annotation.id === wanted);
  if (!found) throw new ToolError(`You have no annotation with the id "${wanted}".`);
  return found;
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
    description: "List or search the user's own highlights and notes, newest first.",
    input: {
      zim_file_path: zim_file_path.describe('Only those on this archive or work.'),
      entry_path: entry_path.optional().describe('Only those on this article.'),
      query: z
        .string()
        .max(200)
        .default('')
        .describe('Only those whose quote, note or tags have these words.'),
      layer_id,
      limit: limitOf(20, 100),
      offset,
    },
    async run({ zim_file_path, entry_path, query, layer_id, limit, offset }, context: NotesContext) {
      // Notes outlive the archives that they were made on.
      const source = zim_file_path
        ? await findArchive(context.library, zim_file_path).catch(() => undefined)
        : undefined;
      const words = foldText(query).split(/\s+/);
      const matching = (
        await ownIn(context, { id: layer_id, work: source?.summary.work ?? (zim_file_path || undefined) })
      )
        .filter(([, annotation]) => {
          const { path, quote } = placeOf(annotation);
          const text = foldText(`${quote?.exact ?? ''} ${annotation.note} ${annotation.tags.join(' ')}`);
          const isOnPage = entry_path === undefined || pageKey(path) === pageKey(entry_path);
          return !annotation.deleted && isOnPage && words.every((word) => text.includes(word));
        })
        .sort(([, a], [, b]) => b.created.localeCompare(a.created) || a.id.localeCompare(b.id));
      const { page, paging } = pageOf(matching, offset, limit);
      return { annotations: page.map((each) => present(...each)), ...paging };
    },
  }),
  tool({
    name: 'get_annotation',
    description: "One of the user's own annotations, with all of its note.",
    input: { id, layer_id },
    run: async ({ id, layer_id }, context: NotesContext) =>
      present(...(await findOwn(context, id, layer_id)), 100_000),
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
      const { userId, layers, annotations } = context;
      if (!quote && !fields.note.trim()) throw new ToolError('Give a quote, a note or both.');
      const source = await findArchive(context.library, zim_file_path);
      const article = await findArticle(context.library, source, entry_path);
      const { work, id: archiveId } = source.summary;
      const place = placeIn(article, quote);
      const target = { work, archiveId, ...place, path: pathForNote(place) };
      const layer = await (layer_id ? layers.get(userId, layer_id) : layers.privateLayer(userId, work));
      if (layer.work !== work) throw new ToolError(`This layer is about ${layer.work}, not ${work}.`);
      const add = { kind: quote ? 'highlight' : 'page-note', target, ...fields } as const;
      return present(layer, await annotations.edit(userId, layer.id, userId, { id: randomId(), add }));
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
    async run({ id, layer_id, ...change }, context: NotesContext) {
      const [layer] = await findOwn(context, id, layer_id);
      return present(
        layer,
        await context.annotations.edit(context.userId, layer.id, context.userId, { id, change }),
      );
    },
  }),
  tool({
    name: 'delete_annotation',
    description: "Move one of the user's own annotations to the bin, from which they can restore it.",
    writes: 'changes',
    input: { id, layer_id },
    async run({ id, layer_id }, context: NotesContext) {
      const [layer] = await findOwn(context, id, layer_id);
      const change = { deleted: true };
      return present(
        layer,
        await context.annotations.edit(context.userId, layer.id, context.userId, { id, change }),
      );
    },
  }),
];
