export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {});

/** JSON-LD writes one value or a list of them in the same place. */
export const asList = (value: unknown): unknown[] =>
  Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];

const isText = (value: unknown): value is string => typeof value === 'string' && value.trim() !== '';

/** The first of the values that is a string with something in it. */
export function firstText(...values: unknown[]): string | undefined {
  for (const value of values) {
    const text = Array.isArray(value) ? value.find(isText) : value;
    if (isText(text)) return text;
  }
  return undefined;
}

export const hasType = (value: unknown, type: string): value is JsonObject =>
  isObject(value) && asList(value.type ?? value['@type']).some((own) => own === type || own === `oa:${type}`);

/** The object less its undefined fields, or undefined if that leaves nothing. */
export function compact<T extends object>(object: T): T | undefined {
  let kept: JsonObject | undefined;
  for (const key of Object.keys(object)) {
    const value = (object as JsonObject)[key];
    if (value === undefined) continue;
    // Assigning to this name would set the prototype.
    if (key === '__proto__') kept = { ...kept, [key]: value };
    else (kept ??= {})[key] = value;
  }
  return kept as T | undefined;
}

/** Equal for equal values, whatever the order of their keys. */
export const canonicalJson = (value: unknown): string =>
  JSON.stringify(value ?? null, (_key, inner: unknown) =>
    isObject(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1))) : inner,
  );

/** As equal `canonicalJson` says, without writing either out. */
export function isSameJson(a: unknown, b: unknown): boolean {
  if (Array.isArray(a))
    return Array.isArray(b) && a.length === b.length && a.every((each, at) => isSameJson(each, b[at]));
  if (!isObject(a) || !isObject(b)) return a === b;
  const keysOf = (object: JsonObject): string[] =>
    Object.keys(object).filter((key) => object[key] !== undefined);
  const [keys, others] = [keysOf(a), keysOf(b)];
  return (
    keys.length === others.length && keys.every((key) => Object.hasOwn(b, key) && isSameJson(a[key], b[key]))
  );
}

export const nestsDeeperThan = (value: unknown, levels: number): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (levels === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, levels - 1)));
