const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)?)?$/i;

/** An ISO date, or seconds or milliseconds since 1970, as the W3C wants it: in UTC, ending in Z. */
export function utcDate(value: unknown): string | undefined {
  if (typeof value === 'number' && value > 0 && value < 1e14)
    return new Date(value < 1e11 ? value * 1000 : value).toISOString();
  const match = typeof value === 'string' ? DATE.exec(value.trim()) : null;
  if (!match) return undefined;
  const [, day, minute = '00:00', second = ':00', zone = 'Z'] = match;
  const local = `${day}T${minute}${second}`;
  // Date rolls 30 February over into March.
  if (new Date(`${local}Z`).toJSON()?.slice(0, 10) !== day) return undefined;
  return /^(Z|[+-]00:?00)$/i.test(zone) ? `${local}Z` : (new Date(local + zone).toJSON() ?? undefined);
}
