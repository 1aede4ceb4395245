import * as v from 'valibot';
import * as Y from 'yjs';
import {
  type Annotation,
  type AudioClip,
  COLORS,
  KINDS,
  SIGNALS,
  type Stroke,
  type Target,
} from './annotation';

export const TAG_PREFIX = 'tag:';

// A classmate's document can hold anything. A field of the wrong shape reads as absent.
const lenient = <T extends v.GenericSchema>(
  schema: T,
): v.SchemaWithFallback<v.OptionalSchema<T, undefined>, undefined> =>
  v.fallback(v.optional(schema), undefined);

const number = v.pipe(v.number(), v.finite());
const seconds = v.pipe(v.number(), v.minValue(0), v.maxValue(1e9));
const text = lenient(v.string());
const color = v.fallback(v.picklist(COLORS), COLORS[0]);

const plainObject = v.custom<Record<string, unknown>>(
  (value) => Object.prototype.toString.call(value) === '[object Object]',
);

const target = v.object({
  work: v.string(),
  path: v.string(),
  title: text,
  quote: lenient(
    v.object({
      exact: v.string(),
      prefix: v.string(),
      suffix: v.string(),
      lookAlike: lenient(number),
      tex: text,
    }),
  ),
  position: lenient(number),
  page: lenient(v.pipe(v.number(), v.safeInteger(), v.minValue(1))),
  pageLabel: text,
  area: lenient(v.strictTuple([number, number, number, number])),
  time: lenient(v.object({ start: seconds, end: lenient(seconds) })),
  archiveId: text,
  section: lenient(v.object({ id: text, heading: text, text })),
});

const stroke = v.object({
  tool: v.picklist(['pen', 'marker']),
  color,
  width: number,
  box: v.strictTuple([number, number]),
  points: v.array(number),
  fit: lenient(v.picklist(['margin', 'picture'])),
  picture: lenient(number),
  continues: lenient(v.boolean()),
});

const strokes = v.array(stroke);

const audio = v.object({
  hash: v.pipe(v.string(), v.regex(/^[0-9a-f]{64}$/)),
  mimeType: v.string(),
  seconds: number,
  peaks: v.array(number),
});

const storedFields = v.object({
  kind: v.picklist(KINDS),
  target,
  reattached: lenient(target),
  color,
  deleted: v.fallback(v.boolean(), false),
  created: v.fallback(v.string(), ''),
  modified: text,
  strokes: lenient(strokes),
  audio: lenient(audio),
  linkTo: lenient(target),
  replyTo: lenient(v.object({ sidecar: v.string(), id: v.string() })),
  threadPlace: lenient(target),
  turn: lenient(number),
  question: lenient(v.literal(true)),
  signal: lenient(v.picklist(SIGNALS)),
  startedBy: text,
  extra: lenient(plainObject),
  imported: lenient(
    v.object({
      id: v.string(),
      creator: text,
      digest: text,
      modified: text,
      own: lenient(v.boolean()),
      edited: lenient(v.boolean()),
      extra: lenient(plainObject),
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

function readAs<T extends v.GenericSchema>(schema: T, value: unknown): v.InferOutput<T> | undefined {
  const result = v.safeParse(schema, value, { abortEarly: true });
  return result.success ? result.output : undefined;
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
  const data = readAs(storedFields, fields);
  if (!data) return undefined;
  for (const holder of [data, data.imported])
    if (holder?.extra) holder.extra = asJson(holder.extra) as Record<string, unknown>;
  // The XML kind of text would print its attributes too, and throws on some.
  const note = fields.note instanceof Y.Text ? Y.Text.prototype.toString.call(fields.note) : '';
  return { ...data, id, note, tags: tags.sort(), modified: data.modified ?? data.created };
}

/** For values that come from a file. Each is undefined unless it has the shape in which it is stored. */
export const readStored = {
  target: (value: unknown): Target | undefined => readAs(target, value),
  strokes: (value: unknown): Stroke[] | undefined => readAs(strokes, value),
  audio: (value: unknown): AudioClip | undefined => readAs(audio, value),
};
