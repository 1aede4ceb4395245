import { type Dirent, REDIRECT } from '../format/dirent';
import { TextList } from '../text-list';

/** An entry before the directory is sorted, when a redirect can only name its target. */
export interface DraftEntry extends Dirent {
  redirectKey?: string;
  /** Listed among the articles, in the v1 title list. */
  front?: boolean;
}

/** The numbers that are kept for each entry. A redirect's `target` is its place in `redirectKeys`. */
const Field = { hash: 0, mimeIndex: 1, target: 2, blob: 3 };
const FIELDS = 4;
const FRONT = 1 << 16;

/** FNV-1a. */
function hashOf(key: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

/** The entries of an archive that is being written, numbered as they come, in about 50 bytes each and their names. */
export class EntryTable {
  private readonly keys = new TextList();
  /** The namespace's letter and then the title, by which the title lists are sorted. */
  private readonly titles = new TextList();
  private readonly redirectKeys = new TextList();
  private fields = new Uint32Array(64 * FIELDS);
  /** A hash table with linear probing, of entries' numbers plus one. It is never more than half full. */
  private slots = new Uint32Array(128);

  get size(): number {
    return this.keys.length;
  }

  add({ key, title, mimeIndex, target, blob, redirectKey, front }: DraftEntry): void {
    if (this.size * FIELDS === this.fields.length) this.grow();
    const id = this.keys.push(key);
    this.titles.push(title ? key[0] + title : key);
    if (mimeIndex === REDIRECT) target = this.redirectKeys.push(redirectKey!);
    this.fields.set([hashOf(key), mimeIndex | (front ? FRONT : 0), target, blob], id * FIELDS);
    this.place(id);
  }

  find(key: string): number | undefined {
    const hash = hashOf(key);
    for (let slot = hash % this.slots.length; this.slots[slot]; slot = (slot + 1) % this.slots.length) {
      const id = this.slots[slot]! - 1;
      if (this.field(id, Field.hash) === hash && this.keys.at(id) === key) return id;
    }
    return undefined;
  }

  /** A redirect's `target` means nothing yet; see `targetOf`. */
  at(id: number): Dirent {
    const [key, title] = [this.keys.at(id), this.titles.at(id)];
    return {
      key,
      title: title === key ? '' : title.slice(1),
      mimeIndex: this.mimeIndexOf(id),
      target: this.field(id, Field.target),
      blob: this.field(id, Field.blob),
    };
  }

  isRedirect(id: number): boolean {
    return this.mimeIndexOf(id) === REDIRECT;
  }

  isFront(id: number): boolean {
    return this.field(id, Field.mimeIndex) >= FRONT;
  }

  /** The entry that a redirect names, if it was ever added. */
  targetOf(id: number): number | undefined {
    return this.find(this.redirectKeys.at(this.field(id, Field.target)));
  }

  compareKeys(a: number, b: number): number {
    return this.keys.compare(a, b);
  }

  compareTitles(a: number, b: number): number {
    return this.titles.compare(a, b);
  }

  private mimeIndexOf(id: number): number {
    return this.field(id, Field.mimeIndex) % FRONT;
  }

  private field(id: number, field: number): number {
    return this.fields[id * FIELDS + field]!;
  }

  private place(id: number): void {
    let slot = this.field(id, Field.hash) % this.slots.length;
    while (this.slots[slot]) slot = (slot + 1) % this.slots.length;
    this.slots[slot] = id + 1;
  }

  private grow(): void {
    const larger = new Uint32Array(this.fields.length * 2);
    larger.set(this.fields);
    this.fields = larger;
    this.slots = new Uint32Array(this.slots.length * 2);
    for (let id = 0; id < this.size; id++) this.place(id);
  }
}
