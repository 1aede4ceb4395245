import { DomainError } from '@postil/server/platform';

const MAX_LENGTH = 64;
// Persian and Indic names need the two joiners.
const ALLOWED = /^[\p{L}\p{N}](?:[\p{L}\p{M}\p{N} ._'@+·・-]|\u200c|\u200d)*$/u;

/** Phones add curly apostrophes and trailing spaces, and pasted names carry direction marks. */
function tidy(typed: string): string {
  return typed
    .normalize('NFKC')
    .replace(/[\p{Bidi_Control}\u200b\ufeff]/gu, '')
    .replace(/[‘’]/g, "'")
    .replace(/\s+/g, ' ')
    .trim();
}

/** Equal for names that differ only by case, width or invisible characters. */
export function usernameKey(typed: string): string {
  // Going through upper case folds ß with ss and ς with σ. Turkish İ leaves a dot behind.
  return tidy(typed.replace(/\p{Default_Ignorable_Code_Point}/gu, ''))
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replaceAll('i\u0307', 'i')
    .normalize('NFKC');
}

/** The name as it will be shown. */
export function checkUsername(typed: string): string {
  const username = tidy(typed);
  if (usernameKey(username) === '') throw new DomainError('invalid', 'Choose a username.');
  if ([...username].length > MAX_LENGTH) {
    throw new DomainError('invalid', `A username can have at most ${MAX_LENGTH} characters.`);
  }
  if (!ALLOWED.test(username)) {
    throw new DomainError(
      'invalid',
      "A username starts with a letter or digit, and may also have spaces and . _ - ' @ + in it.",
    );
  }
  return username;
}
