/** Deeper than an import takes, and far less deep than a call stack. */
const MAX_DEPTH = 100;

/** Yjs holds values that JSON cannot: big integers, bytes, and any depth of nesting. */
export function asJson(value: unknown, depth = 0): unknown {
  if (typeof value === 'bigint') return String(value);
  if (typeof value !== 'object' || value === null) return value;
  if (depth === MAX_DEPTH) return null;
  if (ArrayBuffer.isView(value)) return Array.from(value as Uint8Array);
  if (Array.isArray(value)) return value.map((inner) => asJson(inner, depth + 1));
  return Object.fromEntries(Object.entries(value).map(([key, inner]) => [key, asJson(inner, depth + 1)]));
}
