import { type Annotation, Sidecar } from '@postil/annotations';
import { DomainError } from '@postil/heavy-work';
import {
  type Clip,
  type FileContents,
  importContents,
  type ImportOptions,
  type ImportReport,
  SidecarFileError,
} from '@postil/sidecar-files';

export type Importer = Pick<ImportOptions, 'work' | 'sidecar' | 'author' | 'limits' | 'removed'> & {
  names: string[];
};

/** What is to be stored. */
export type Imported = { update: Uint8Array } | { clip: Clip };

/** A row of the index. */
export interface FoundNote {
  sidecar: string;
  author: string | null;
  annotation: string;
}

export function asDomainError(error: unknown): never {
  throw error instanceof SidecarFileError ? new DomainError(error.kind, error.message) : error;
}

export async function importInto(
  into: Sidecar,
  contents: FileContents,
  found: FoundNote[],
  options: Importer & Pick<ImportOptions, 'readArticle'>,
): Promise<{ report: ImportReport; imported: Imported[] }> {
  const imported: Imported[] = [];
  into.doc.on('update', (update) => imported.push({ update }));
  const report = await importContents(contents, {
    ...options,
    into,
    existing: found.map(({ sidecar, author, annotation }) => {
      const parsed = JSON.parse(annotation) as Annotation;
      // The commons has no owner, and nothing is imported into it.
      return author === null
        ? { sidecar, annotation: { ...parsed, imported: undefined } }
        : { sidecar, author, annotation: parsed };
    }),
    saveClip: async (clip) => void imported.push({ clip }),
  });
  return { report, imported };
}
