export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const asObject = (value: unknown): JsonObject => (isObject(value) ? value : {});

/** JSON-LD writes one value or a list of them in the same place. */
export const asList = (value: unknown): unknown[] =>
  Array.isArray(value) ? value : value === undefined || value === null ? [] : [value];

/** The first of the values that is a string with something in it. */
export const firstText = (...values: unknown[]): string | undefined =>
  values.flat().find((value): value is string => typeof value === 'string' && value.trim() !== '');

export const hasType = (value: unknown, type: string): value is JsonObject =>
  isObject(value) && asList(value.type ?? value['@type']).some((own) => own === type || own === `oa:${type}`);

/** The object less its undefined fields, or undefined if that leaves nothing. */
export function compact<T extends object>(object: T): T | undefined {
  const fields = Object.entries(object).filter(([, value]) => value !== undefined);
  return fields.length > 0 ? (Object.fromEntries(fields) as T) : undefined;
}

/** Equal for equal values, whatever the order of their keys. */
export const canonicalJson = (value: unknown): string =>
  JSON.stringify(value ?? null, (_key, inner: unknown) =>
    isObject(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1))) : inner,
  );

export const nestsDeeperThan = (value: unknown, levels: number): boolean =>
  typeof value === 'object' &&
  value !== null &&
  (levels === 0 || Object.values(value).some((inner) => nestsDeeperThan(inner, levels - 1)));
