import * as Y from 'yjs';
import * as z from 'zod/mini';
import { type Annotation, COLORS, KINDS } from './annotation';

export const TAG_PREFIX = 'tag:';

// A classmate's document can hold anything. A field of the wrong shape reads as absent.
const lenient = <T extends z.ZodMiniType>(schema: T): z.ZodMiniCatch<z.ZodMiniOptional<T>> =>
  z.catch(z.optional(schema), undefined);

const text = lenient(z.string());
const color = z.catch(z.enum(COLORS), COLORS[0]);

const target = z.object({
  work: z.string(),
  path: z.string(),
  title: text,
  quote: lenient(
    z.object({
      exact: z.string(),
      prefix: z.string(),
      suffix: z.string(),
      lookAlike: lenient(z.number()),
      tex: text,
    }),
  ),
  position: lenient(z.number()),
  page: lenient(z.int().check(z.positive())),
  pageLabel: text,
  area: lenient(z.tuple([z.number(), z.number(), z.number(), z.number()])),
  archiveId: text,
  section: lenient(z.object({ id: text, heading: text, text })),
});

const stroke = z.object({
  tool: z.enum(['pen', 'marker']),
  color,
  width: z.number(),
  box: z.tuple([z.number(), z.number()]),
  points: z.array(z.number()),
  fit: lenient(z.enum(['margin', 'picture'])),
  picture: lenient(z.number()),
});

const audio = z.object({
  hash: z.string().check(z.regex(/^[0-9a-f]{64}$/)),
  mimeType: z.string(),
  seconds: z.number(),
  peaks: z.array(z.number()),
});

const storedFields = z.object({
  kind: z.enum(KINDS),
  target,
  reattached: lenient(target),
  color,
  deleted: z.catch(z.boolean(), false),
  created: z.catch(z.string(), ''),
  modified: text,
  strokes: lenient(z.array(stroke)),
  audio: lenient(audio),
  linkTo: lenient(target),
  replyTo: lenient(z.object({ sidecar: z.string(), id: z.string() })),
  turn: lenient(z.number()),
  startedBy: text,
  imported: lenient(
    z.object({
      id: z.string(),
      creator: text,
      digest: text,
      extra: lenient(z.record(z.string(), z.unknown())),
    }),
  ),
});

/** Deeper than an import takes, and far less deep than a call stack. */
const MAX_DEPTH = 100;

/** Yjs holds values that JSON cannot: big integers, bytes, and any depth of nesting. */
function asJson(value: unknown, depth = 0): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (depth === MAX_DEPTH) return null;
  if (ArrayBuffer.isView(value)) return Array.from(value as Uint8Array);
  if (Array.isArray(value)) return value.map((inner) => asJson(inner, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, asJson(inner, depth + 1)]));
}

/** An entry of a sidecar's map as plain data, or undefined if it is not an annotation that this version knows. */
export function readAnnotation(id: string, entry: unknown): Annotation | undefined {
  if (!(entry instanceof Y.Map)) return undefined;
  const fields: Record<string, unknown> = { color: COLORS[0], deleted: false, created: '' };
  const tags: string[] = [];
  entry.forEach((value, key) => {
    if (key.startsWith(TAG_PREFIX)) tags.push(key.slice(TAG_PREFIX.length));
    else if (key !== '__proto__') fields[key] = value;
  });
  const { data } = storedFields.safeParse(fields);
  if (!data) return undefined;
  if (data.imported?.extra) data.imported.extra = asJson(data.imported.extra) as Record<string, unknown>;
  // The XML kind of text would print its attributes too, and throws on some.
  const note = fields.note instanceof Y.Text ? Y.Text.prototype.toString.call(fields.note) : '';
  return { ...data, id, note, tags: tags.sort(), modified: data.modified ?? data.created };
}

/** The shapes of stored values, for reading them from files. */
export const storedShapes = { target, stroke, audio };
