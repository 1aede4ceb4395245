import { readIntent } from './intent';

const anyOf = (words: string): string =>
  String.raw`(?<!\p{L})(?:${words.trim().split(/\s+/).join('|')})(?!\p{L})`;
/** Where a language leaves the pronoun out, "When died?" is the whole question. */
const loneVerbAfter = (asking: string): string =>
  String.raw`^\P{L}*${anyOf(asking)}(?: se)? (?!\p{Lu})\p{L}+\P{L}*$`;

/** Words that point back count only among the question words of their language: "son" and "er" are English too. */
const LANGUAGES: { asks?: string; points: string[] }[] = [
  {
    points: [
      anyOf('he she it they him his her hers its them their this those these else'),
      String.raw`\b(?:that|there|then|more)\W*$|\b(?:did|does|is|was) that\b|^(?:and|but|so|what about|how about)\b`,
    ],
  },
  {
    asks: 'qui que quoi quel quels quelle quelles quand où comment pourquoi combien est et',
    points: [
      anyOf('(?<!y.a.t.)il ils elle elles lui leur leurs sa ses cela ça ensuite'),
      '^et ',
      anyOf('(?:est|était|de|fut).son'),
    ],
  },
  {
    asks: 'qu[eé] qui[eé]n(?:es)? cu[aá]l(?:es)? cu[aá]ndo d[oó]nde c[oó]mo cu[aá]nt[oa]s? y quem qual quando onde',
    points: [
      anyOf('él ella ellos ellas su sus eso esto allí ele ela eles elas seu sua dele dela isso'),
      '^¿?y ',
      loneVerbAfter('cu[aá]ndo (?:de.)?d[oó]nde c[oó]mo cu[aá]nto por.qu[eé] de.qu[eé] quando onde'),
    ],
  },
  {
    asks: 'wer wie was wann wo woher woran warum welche[mnrs]? und',
    points: [anyOf('er sie ihm ihn seine?[mnrs]? ihre?[mnrs]? dort danach'), '^und '],
  },
  {
    points: [
      anyOf(`он она оно они его её ее их ему ей него неё нём ней них там потом
        ён яна яно яны яго яе іх яму ёй він вона вони його її їх`),
      '^а ',
    ],
  },
  {
    points: [
      anyOf('هذا هذه ذلك تلك هناك له لها لهم عنه عنها فيه فيها منه منها به بها'),
      // "His" and "its" are endings, and "he" between two words only means "is".
      String.raw`^(?:\p{L}+ ){1,2}(?!ال)\p{sc=Arabic}{2,}(?:ه|ها|هم)\P{L}*$|${anyOf('هو هي هم')}\P{L}*$`,
      loneVerbAfter('و?متى و?[أا]ين و?كيف و?لماذا'),
    ],
  },
  { points: ['(?<!其)[他她它]|那里|彼|それ|その'] },
];

const PATTERNS = LANGUAGES.map(({ asks, points }) => ({
  asks: asks === undefined ? undefined : new RegExp(anyOf(asks), 'u'),
  points: new RegExp(points.join('|'), 'u'),
}));

/** Whether a question leans on the one before it. */
export function isFollowUp(question: string): boolean {
  // Only the first letter is lowered, since a capital further on marks a name.
  const typed = question.trim().replace(/\p{Lu}{2,}|^\P{L}*\p{Lu}/gu, (capitals) => capitals.toLowerCase());
  return (
    PATTERNS.some(({ asks, points }) => (asks?.test(typed) ?? true) && points.test(typed)) ||
    !readIntent(question).subject
  );
}
