import {
  type Bytes,
  counted,
  type Database,
  Key,
  openChunk,
  prefixOfChunks,
  type Row,
  Scanner,
  sortable,
  Table,
  varint,
} from '@postil/xapian/glass';

// What the rows of a glass database mean, as far as merging needs. For merging, the tables are one sorted sequence,
// with the table's number before each key, and the chunks of a term's list are one row: its last document, then for
// each document the count of those skipped before it, and the term's frequency there.

const POSTINGS = String.fromCharCode(Table.postings);
/** A search skips whole chunks, and reads within one. */
const CHUNK_BYTES = 2000;

const isList = (key: Bytes): boolean => key >= Key.lengths;

/** The rows of `part`, renumbered to follow `before` documents. */
export async function rowsToMerge(part: Database, before: number): Promise<Row[]> {
  const rows: Row[] = [];
  const renumber = (key: Bytes, at: number): Bytes =>
    key.slice(0, at) + sortable(new Scanner(key, at).sortable() + before);

  let list = { key: '', tag: '' };
  let last = 0;
  for (const { key, tag } of await part.rows(Table.postings)) {
    if (!isList(key)) {
      rows.push({ key: POSTINGS + (key.startsWith(Key.values) ? renumber(key, 3) : key), tag });
      continue;
    }
    list.key ||= key;
    const chunk = openChunk(list.key, { key, tag });
    list.tag += varint(chunk.first + before - last - 1) + chunk.entries.rest();
    last = chunk.last + before;
    if (!chunk.endsList) continue;
    rows.push({ key: POSTINGS + list.key, tag: varint(last) + list.tag });
    [list, last] = [{ key: '', tag: '' }, 0];
  }
  for (const { key, tag } of await part.rows(Table.documents))
    rows.push({ key: String.fromCharCode(Table.documents) + renumber(key, 0), tag });
  for (const { key, tag } of await part.rows(Table.positions))
    rows.push({ key: String.fromCharCode(Table.positions) + renumber(key, key.indexOf('\0') + 1), tag });
  return rows;
}

/** One tag for a key that two parts have. All the documents of `later` follow those of `earlier`. */
export function joinTags(key: Bytes, earlier: Bytes, later: Bytes): Bytes {
  const [a, b] = [new Scanner(earlier), new Scanner(later)];
  if (isList(key.slice(1))) {
    const [lastOfA, lastOfB] = [a.varint(), b.varint()];
    return varint(lastOfB) + a.rest() + varint(b.varint() - lastOfA) + b.rest();
  }
  if (key.startsWith(Key.metadata, 1)) return earlier;
  const count = a.varint() + b.varint();
  // The highest value is left out where it is also the lowest.
  const bounds = [a, b].flatMap((range) => [range.counted(), range.rest()]).filter(Boolean);
  const [lowest, highest] = [bounds.sort()[0]!, bounds.at(-1)!];
  return varint(count) + counted(lowest) + (highest === lowest ? '' : highest);
}

export function* rowsToWrite(merged: Iterable<Row>): Generator<Row & { table: number }> {
  for (const row of merged) {
    const [table, key] = [row.key.charCodeAt(0), row.key.slice(1)];
    if (table !== Table.postings || !isList(key)) yield { table, key, tag: row.tag };
    else for (const chunk of chunksOf(key, row.tag)) yield { table, ...chunk };
  }
}

function chunksOf(key: Bytes, tag: Bytes): Row[] {
  const list = new Scanner(tag);
  list.varint();
  const chunks: { first: number; tag: Bytes }[] = [];
  let [document, documents, occurrences] = [0, 0, 0];
  while (!list.isDone) {
    const first = (document += list.varint() + 1);
    const start = list.at;
    for (;;) {
      documents++;
      occurrences += list.varint();
      if (list.isDone || list.at - start >= CHUNK_BYTES) break;
      document += list.varint() + 1;
    }
    chunks.push({
      first,
      tag: (list.isDone ? '1' : '0') + varint(document - first) + tag.slice(start, list.at),
    });
  }
  const totals = (key === Key.lengths ? [0, 0] : [documents, occurrences]).map(varint).join('');
  return chunks.map(({ first, tag }, at) =>
    at === 0
      ? { key, tag: totals + varint(first - 1) + tag }
      : { key: prefixOfChunks(key) + sortable(first), tag },
  );
}
