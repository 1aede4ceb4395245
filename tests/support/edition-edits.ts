import type { Case } from './edition-diff';

// Seeded edits to real prose, of the kinds that real editions hold too few of.

type Random = (below: number) => number;
export type EditedCase = Case & { before: string; after: string };

const sentencesOf = (text: string) =>
  [...text.matchAll(/(?<=^|\n|\. )\p{Lu}[^.\n]{60,200}\.(?=\s)/gu)]
    .filter(([sentence]) => text.indexOf(sentence.slice(0, 40)) === text.lastIndexOf(sentence.slice(0, 40)))
    .map(({ 0: sentence, index }) => ({ sentence, start: index, end: index + sentence.length }));

const OTHER_WORDS = ['northern', 'second', 'quietly', 'London', 'piano', 'famous', '1987', 'winter', 'seven'];

function reword(sentence: string, changes: number, random: Random) {
  const words = sentence.split(' ');
  for (let i = 0; i < changes; i++)
    words[1 + random(words.length - 2)] = OTHER_WORDS[random(OTHER_WORDS.length)];
  return words.join(' ');
}

/** One case of each kind from an article, or none if it has too few sentences. */
export function editsOf(text: string, random: Random): Record<string, EditedCase> {
  const sentences = sentencesOf(text);
  if (sentences.length < 4) return {};
  const pick = random(sentences.length);
  const { sentence, start, end } = sentences[pick];
  const elsewhere = sentences[(pick + 2) % sentences.length].end;
  const [head, tail] = [text.slice(0, start), text.slice(end)];
  const from = { start, end };
  const put = (into: string, at: number, words: string) => `${into.slice(0, at)} ${words}${into.slice(at)}`;
  const twin = reword(sentence, 1 + random(2), random);
  if (twin === sentence) return {};

  /** The marked sentence is deleted, while `survivor` stands elsewhere in both editions. */
  const deleted = (survivor: string, mark = from, at = elsewhere): EditedCase => {
    const before = put(text, at, survivor);
    const shift = at < start ? survivor.length + 1 : 0;
    const after = before.slice(0, start + shift) + before.slice(end + shift + 1);
    return { fate: 'gone', before, after, from: { start: mark.start + shift, end: mark.end + shift } };
  };
  const words = [...sentence.matchAll(/\S+/g)];
  const part = (first: number, count: number) => ({
    start: start + words[first].index,
    end: start + words[first + count - 1].index + words[first + count - 1][0].length,
  });
  const short = part(1 + random(words.length - 5), 1 + random(4));
  const lifted = head + tail;
  const movedTo = elsewhere < start ? elsewhere : elsewhere - sentence.length;

  return {
    reworded: {
      fate: 'edited',
      before: text,
      after: head + twin + tail,
      from,
      to: { start, end: start + twin.length },
    },
    moved: {
      fate: 'kept',
      before: text,
      after: put(lifted, movedTo, sentence),
      from,
      to: { start: movedTo + 1, end: movedTo + 1 + sentence.length },
    },
    'near twin elsewhere': deleted(twin),
    'near twin next to it': deleted(twin, from, end),
    'near twin, part marked': deleted(twin, part(2, words.length - 4)),
    'short quote twice': deleted(`Nobody expected ${text.slice(short.start, short.end)} to matter.`, short),
  };
}
