export const WEATHER: [title: string, text: string][] = [
  ['Winter', 'It fell to -40 degrees in a well-known frost.'],
  ['Summer', 'It rose to 25 degrees.'],
];

/** A minus sign leaves out only a word that it stands straight before. Every kind of search must agree on these. */
export const MINUS_SIGNS: [query: string, titles: string[]][] = [
  ['-40 degrees', ['Winter']],
  ['degrees −40', ['Winter']],
  ['degrees -frost', ['Summer']],
  ['degrees - frost', ['Winter']],
  ['degrees --frost', ['Winter']],
  ['well-known degrees', ['Winter']],
];
