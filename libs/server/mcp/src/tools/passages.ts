import { type Citation, keywordsOf, NoSuchPlace, termsOf } from '@postil/retrieval';
import type { McpLibrary, McpArchive } from '../library';

export interface Found extends Citation {
  archive: string;
}

const SAME_START = 80;

/** The passages that best answer a question, from one archive or several. */
export async function findPassages(
  library: McpLibrary,
  archives: McpArchive[],
  question: string,
  limit: number,
): Promise<Found[]> {
  const wanted = new Set(termsOf(keywordsOf(question).join(' ')));
  const share = (text: string): number =>
    new Set(termsOf(text).filter((term) => wanted.has(term))).size / (wanted.size || 1);
  const scored: (Found & { score: number })[] = [];
  let refusal: unknown;
  for (const source of archives) {
    const citations = await library.passages(source, question, limit).catch((error: unknown) => {
      if (archives.length === 1 || error instanceof NoSuchPlace) refusal = error;
      return [];
    });
    // BM25's scores cannot be compared between archives, but the share of the question that is covered can.
    let ceiling = Infinity;
    for (const [rank, citation] of citations.entries()) {
      const { title, exact, focus } = citation;
      ceiling = Math.min(
        ceiling,
        share(`${title} ${exact}`) + share(`${title} ${focus}`) + share(title) / 2 - rank / 20,
      );
      scored.push({ ...citation, archive: source.summary.name, score: ceiling });
    }
  }
  if (scored.length === 0 && refusal) throw refusal;
  // Several editions of a work say much the same.
  const distinct = new Map<string, Found>();
  for (const found of scored.sort((a, b) => b.score - a.score)) {
    const key = `${found.title}\n${found.exact.slice(0, SAME_START)}`;
    if (!distinct.has(key)) distinct.set(key, found);
  }
  return [...distinct.values()].slice(0, limit);
}
