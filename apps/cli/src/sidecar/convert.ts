import { placeOf, Sidecar, type Target } from '@postil/annotations';
import {
  articlesOf,
  embedClips,
  type Entry,
  type FileContents,
  type FileItem,
  importContents,
  type Located,
  locateAll,
  readFile,
} from '@postil/sidecar-files';
import { exportPieces } from '@postil/sidecar-files/exports';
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
  let entries: Entry[];
  let found = new Map<Target, Located>();
  let edition: Awaited<ReturnType<typeof describeArchive>> | undefined;
  try {
    edition = archive && (await describeArchive(archive));
    const defaultWork = options.work ?? edition?.work;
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
    entries = into.all().map((annotation) => ({ sidecar: 'file', annotation }));
    if (archive && formatOf(options) === 'markdown')
      found = await locateAll(
        entries.map(({ annotation }) => placeOf(annotation)).filter(({ work }) => work === defaultWork),
        async ({ path }) => articlesOf(archive)(path),
      );
  } finally {
    await archive?.close();
  }
  const pieces = exportPieces(formatOf(options), entries, {
    binned,
    archiveOf: (work) => (work === edition?.work ? edition : undefined),
    passageAt: (place) => found.get(place)?.passage,
  });
  await writeOutput(
    embedClips(pieces, async (hash) => clips.get(hash)),
    options,
  );
}
