import { PlanError } from '../../errors';

/** The little of `@openzim/libzim` that is used here. It is optional, so its own types may be absent. */
interface Libzim {
  StringItem: new (path: string, mimeType: string, title: string, hints: object, content: string) => object;
  Compression: { None: unknown };
  Creator: new () => {
    configIndexing(indexing: boolean, language: string): unknown;
    configCompression(compression: unknown): unknown;
    configNbWorkers(count: number): unknown;
    startZimCreation(file: string): unknown;
    addItem(item: object): Promise<void>;
    finishZimCreation(): Promise<void>;
  };
}

/** Articles for libzim to write into `file`, with their indexes. */
export interface Batch {
  file: string;
  language: string;
  pages: { path: string; title: string; html: string }[];
}

const PACKAGE = '@openzim/libzim';

export async function loadLibzim(): Promise<Libzim> {
  try {
    return (await import(PACKAGE)) as Libzim;
  } catch {
    throw new PlanError('A search index needs libzim: install libzim-dev, then run "npm run build:libzim".');
  }
}
