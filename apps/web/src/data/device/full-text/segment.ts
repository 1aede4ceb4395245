import { termsOf } from '@postil/retrieval';
import { bm25Weight, MILD_LENGTH_WEIGHT } from '@postil/search';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';

/** A search reads only the shards of its own terms. */
const SHARDS = 128;
/** Steps of weight in a stored byte. */
const WEIGHT_SCALE = 32;
/** More than any number of mentions in the text can earn. */
const TITLE_WEIGHT = 2.5;

/** Above every entry's number. A part of a PDF or EPUB is known by a number from here on. */
const FIRST_PART = 2 ** 32;
/** More than a book may have. */
const PARTS_PER_BOOK = 2 ** 15;

export const partId = (entry: number, part: number): number => FIRST_PART + entry * PARTS_PER_BOOK + part;

export const placeOfId = (id: number): { entry: number; part: number } =>
  id < FIRST_PART
    ? { entry: id, part: 0 }
    : { entry: Math.floor((id - FIRST_PART) / PARTS_PER_BOOK), part: (id - FIRST_PART) % PARTS_PER_BOOK };

export function shardOf(term: string): number {
  let hash = 0;
  for (let at = 0; at < term.length; at++) hash = (Math.imul(hash, 31) + term.charCodeAt(at)) >>> 0;
  return hash % SHARDS;
}

/** The inverted index of a run of articles, each known by its entry's number or by `partId`. */
export class SegmentBuilder {
  private readonly articles: {
    entry: number;
    length: number;
    title: string[];
    counts: Map<string, number>;
  }[] = [];

  add(entry: number, title: string, text: string): void {
    const terms = termsOf(text);
    const titleTerms = termsOf(title);
    const counts = new Map(titleTerms.map((term) => [term, 0]));
    for (const term of terms) counts.set(term, (counts.get(term) ?? 0) + 1);
    this.articles.push({ entry, length: terms.length, title: titleTerms, counts });
  }

  /** By shard. Each is a run of: term, then its articles as (gap to the entry before, weight). */
  finish(): Map<number, Uint8Array> {
    const meanLength = this.articles.reduce((sum, { length }) => sum + length, 0) / this.articles.length;
    const postings = new Map<string, number[]>();
    for (const { entry, length, title, counts } of this.articles.sort((a, b) => a.entry - b.entry)) {
      for (const [term, count] of counts) {
        const inTitle = title.includes(term) ? TITLE_WEIGHT + 1 / title.length : 0;
        const inText = bm25Weight(count, length, meanLength, MILD_LENGTH_WEIGHT);
        const weight = Math.ceil((inText + inTitle) * WEIGHT_SCALE);
        if (!postings.get(term)?.push(entry, weight)) postings.set(term, [entry, weight]);
      }
    }
    const shards = new Map<number, encoding.Encoder>();
    for (const [term, list] of postings) {
      const shard = shards.get(shardOf(term)) ?? encoding.createEncoder();
      shards.set(shardOf(term), shard);
      encoding.writeVarString(shard, term);
      encoding.writeVarUint(shard, list.length / 2);
      for (let at = 0; at < list.length; at += 2) {
        encoding.writeVarUint(shard, list[at]! - (list[at - 2] ?? 0));
        encoding.writeUint8(shard, list[at + 1]!);
      }
    }
    return new Map([...shards].map(([shard, encoder]) => [shard, encoding.toUint8Array(encoder)]));
  }
}

/** The weight of a term in each article that has it, by entry, from that term's shard of every segment. */
export function weightsOf(term: string, shards: Uint8Array[]): Map<number, number> {
  const weights = new Map<number, number>();
  for (const shard of shards) {
    const decoder = decoding.createDecoder(shard);
    for (let found = false; !found && decoding.hasContent(decoder);) {
      found = decoding.readVarString(decoder) === term;
      for (let left = decoding.readVarUint(decoder), entry = 0; left > 0; left--) {
        entry += decoding.readVarUint(decoder);
        const weight = decoding.readUint8(decoder);
        if (found) weights.set(entry, weight / WEIGHT_SCALE);
      }
    }
  }
  return weights;
}
