import { type Dirent, REDIRECT } from '../format/dirent';
import { NumberList } from '../number-list';
import { TextList } from '../text-list';
import { TextSet } from '../text-set';

/** An entry before the directory is sorted, when a redirect can only name its target. */
export interface DraftEntry extends Dirent {
  redirectKey?: string;
  /** Listed among the articles, in the v1 title list. */
  front?: boolean;
}

/** The numbers that are kept for each entry. A redirect's `target` is its place in `redirectKeys`. */
const Field = { mimeIndex: 0, target: 1, blob: 2 };
const FIELDS = 3;
const FRONT = 1 << 16;

/** The entries of an archive that is being written, numbered as they come. */
export class EntryTable {
  private readonly keys = new TextSet();
  /** The namespace's letter and then the title, by which the title lists are sorted. */
  private readonly titles = new TextList();
  private readonly redirectKeys = new TextList();
  private readonly fields = new NumberList();

  get size(): number {
    return this.keys.length;
  }

  add({ key, title, mimeIndex, target, blob, redirectKey, front }: DraftEntry): void {
    const id = this.keys.push(key);
    this.titles.push(title ? key[0] + title : key);
    if (mimeIndex === REDIRECT) target = this.redirectKeys.push(redirectKey!);
    const fields = [mimeIndex | (front ? FRONT : 0), target, blob];
    fields.forEach((value, field) => this.fields.set(id * FIELDS + field, value));
  }

  find(key: string): number | undefined {
    return this.keys.find(key);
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
    return this.fields.at(id * FIELDS + field);
  }
}
