import { Sidecar } from '@postil/annotations';
import {
  articlesOf,
  embedClips,
  exportPieces,
  type FileContents,
  type FileItem,
  importContents,
  readFile,
} from '@postil/sidecar-files';
import { describeArchive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { formatOf, type OutputOptions, readSidecarFile, warnOfSkipped, writeOutput } from './files';

export interface ConvertOptions extends OutputOptions {
  archive?: string;
  work?: string;
}

export async function convert(file: string, options: ConvertOptions): Promise<void> {
  const bytes = await readSidecarFile(file);
  const archive = options.archive === undefined ? undefined : await openArchive(options.archive);
  const into = new Sidecar();
  const clips = new Map<string, Uint8Array>();
  let binned: FileContents['binned'];
  try {
    const defaultWork = options.work ?? (archive && (await describeArchive(archive)).work);
    const contents = readFile(bytes, defaultWork);
    binned = contents.binned;
    const works = new Map<string, FileItem[]>();
    for (const item of contents.items) {
      const { work } = item.draft.reattached ?? item.draft.target;
      if (work === '')
        throw new Error(`The annotation ${item.id} names no work; give one with --work or --archive.`);
      if (!works.get(work)?.push(item)) works.set(work, [item]);
    }
    warnOfSkipped(contents.skipped);
    for (const [work, items] of works) {
      const report = await importContents(
        { items, skipped: [] },
        {
          work,
          into,
          sidecar: 'file',
          existing: [],
          saveClip: async (clip) => void clips.set(clip.hash, clip.bytes),
          readArticle: archive && work === defaultWork ? articlesOf(archive) : undefined,
        },
      );
      warnOfSkipped(report.skipped);
    }
  } finally {
    await archive?.close();
  }
  const entries = into.all().map((annotation) => ({ sidecar: 'file', annotation }));
  const pieces = exportPieces(formatOf(options), entries, { binned });
  await writeOutput(
    embedClips(pieces, async (hash) => clips.get(hash)),
    options,
  );
}
