import { DomainError } from '@postil/heavy-work';

export const MAX_JSON_BYTES = 1e6;
/** A body is checked on the event loop, where each value costs far more than its two bytes. */
const MAX_VALUES = 100_000;
const MAX_DEPTH = 100;

/** Whatever the content type says, since `curl -d` calls JSON a form. */
export function parseJson(bytes: Buffer): unknown {
  let body: unknown;
  try {
    body = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes).trim() || '{}');
  } catch {
    throw new DomainError('invalid', 'The request is not valid JSON in UTF-8.');
  }
  let values = 0;
  const check = (value: unknown, depth: number): void => {
    if (++values > MAX_VALUES || depth > MAX_DEPTH)
      throw new DomainError(
        'too-large',
        'The request holds more than 100,000 values, or nests them too deeply.',
      );
    // PostgreSQL's text holds neither NUL nor half a surrogate pair.
    if (typeof value === 'string' && (value.includes('\0') || /\p{Surrogate}/u.test(value)))
      throw new DomainError('invalid', 'The text holds a character that cannot be stored.');
    if (typeof value === 'object' && value !== null)
      for (const inner of Object.values(value)) check(inner, depth + 1);
  };
  check(body, 0);
  return body;
}
