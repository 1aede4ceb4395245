import { PlanError } from '../plan-error';

/** The little of `@openzim/libzim` that is used here. It is optional, so its own types may be absent. */
interface Libzim {
  StringItem: new (path: string, mimeType: string, title: string, hints: object, content: string) => object;
  Creator: new () => {
    configIndexing(indexing: boolean, language: string): unknown;
    configNbWorkers(count: number): unknown;
    startZimCreation(file: string): unknown;
    addItem(item: object): Promise<void>;
    finishZimCreation(): Promise<void>;
  };
}

const PACKAGE = '@openzim/libzim';

export async function loadLibzim(): Promise<Libzim> {
  try {
    return (await import(PACKAGE)) as Libzim;
  } catch {
    throw new PlanError('A search index needs libzim: install libzim-dev, then run "npm run build:libzim".');
  }
}
