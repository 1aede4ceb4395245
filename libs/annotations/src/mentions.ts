// A username may hold spaces and punctuation, so a mention can be told only by the names of those who might be meant.

/** Longer than any username, and the two characters that show where it ends. */
const REACH = 80;
const MOST_MENTIONS = 100;

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}`;
/** Not the one in an e-mail address, or in a link. */
const AT_SIGN = new RegExp(String.raw`(?<=^|[^\p{L}\p{N}/]|[${UNSPACED}])@(?=[\p{L}\p{N}])`, 'gu');
const GOES_ON = new RegExp(String.raw`^(?![${UNSPACED}])(?:[\p{L}\p{M}\p{N}]|[._@+-][\p{L}\p{N}])`, 'u');
const CODE = /(`+)[^`]+\1/g;

const fold = (text: string): string => text.normalize('NFKC').toLowerCase();

/** How a mention of this person begins. */
export const mentionOf = (username: string): string => `@${fold(username)}`;

/** The start of each thing in a note that may be a mention, one on a line. */
export function mentionsIn(note: string): string {
  if (!/[@＠]/.test(note)) return '';
  const text = fold(note.replace(CODE, ' ')).replace(/[\0\p{Cs}]/gu, ' ');
  const starts = new Set<string>();
  for (const { index } of text.matchAll(AT_SIGN))
    if (starts.add(text.slice(index, index + REACH).replace(/\n.*|\p{Cs}$/su, '')).size === MOST_MENTIONS)
      break;
  return [...starts].join('\n');
}

/** Those of `usernames` that the result of `mentionsIn` names. "@Ana Maria" names only Ana Maria, if there is one. */
export function mentioned(mentions: string, usernames: string[]): Set<string> {
  const longestFirst = usernames
    .map((name) => ({ name, start: mentionOf(name) }))
    .sort((a, b) => b.start.length - a.start.length);
  return new Set(
    mentions
      .split('\n')
      .flatMap(
        (line) =>
          longestFirst.find(({ start }) => line.startsWith(start) && !GOES_ON.test(line.slice(start.length)))
            ?.name ?? [],
      ),
  );
}
