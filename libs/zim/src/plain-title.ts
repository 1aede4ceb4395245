const FORMATTING = /<(i|b|em|strong|u|s|sub|sup|small|span|abbr|cite|var|bdi)(?: [^<>]*)?>(.+?)<\/\1>/gi;
const ITALICS = /(<|&lt;)\/?i(>|&gt;)/gi;
const ENTITY = /&(amp|lt|gt|quot|apos|nbsp|#0?39|#x27|#160);/g;
const LETTERS: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', nbsp: ' ', '#160': ' ' };
/** No real title is longer, and the search for closing tags grows faster than the text. */
const LONGEST = 1000;
const DEEPEST = 4;
/** A site cuts a long title short to make a path of it. */
const SPELLED_LETTERS = 50;

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');

/**
 * A title as people should see it. Many Wikipedia archives have `<i>Giraffe</i> (album)`, some with the brackets
 * escaped. Other tags go only if the path spells the title without them, as a wiki's does, since they may be meant as text.
 */
export function plainTitle(title: string, path: string): string {
  if (!/[<&]/.test(title) || title.length > LONGEST) return title;
  let plain = title.replace(ENTITY, (_, name: string) => LETTERS[name] ?? "'");
  for (let depth = 0; depth < DEEPEST; depth++) plain = plain.replace(FORMATTING, '$2');
  if (plain === title) return title;
  const spelled = lettersOf(path);
  const [raw, bare] = [title, plain].map((text) => lettersOf(text).slice(0, SPELLED_LETTERS));
  if (raw !== bare && spelled.includes(raw!)) return title;
  return spelled.includes(bare!) || plain === title.replace(ITALICS, '') ? plain : title;
}
