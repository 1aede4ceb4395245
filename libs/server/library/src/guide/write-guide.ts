import { createHash } from 'node:crypto';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { replaceFile } from '@postil/system';
import { drawPng, MemorySink, readMetadata, ZimWriter } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { GUIDE_PAGES, type GuidePage } from './guide-pages';

const METADATA = {
  // Marks on the guide belong to this work, so it must not change.
  Name: 'postil_en_guide',
  Title: 'Postil guide',
  Description: 'Reading, marking, groups, working offline and adding archives',
  Language: 'eng',
  Creator: 'Postil',
  Publisher: 'Postil',
  Date: '2027-01-02',
};

const STYLE = 'th,td{padding:.3em 1.2em .3em 0;text-align:start}pre{white-space:pre-wrap}li{margin:.3em 0}';

function render({ title, body }: GuidePage, next: GuidePage | undefined): string {
  const onward = next
    ? `Next: <a href="${next.path}">${next.title}</a>`
    : '<a href="Welcome">Back to the start</a>';
  return (
    '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">' +
    `<title>${title}</title><style>${STYLE}</style></head><body><h1>${title}</h1>${body}<p>${onward}</p></body></html>`
  );
}

/** Lines of text, one of them highlighted, with a note in the margin, on a grid of 12 by 12. */
function drawCover(size: number): Uint8Array {
  return drawPng(size, size, (pixelX, pixelY) => {
    const [x, y] = [(pixelX * 12) / size, (pixelY * 12) / size];
    const line = Math.floor(y / 2);
    const isOnLine = line >= 1 && line <= 4 && y % 2 >= 0.5 && y % 2 < 1.5;
    if (isOnLine && x >= 1.5 && x < (line === 4 ? 5.5 : 8))
      return line === 2 ? [34, 211, 238] : [100, 116, 139];
    return isOnLine && line === 2 && x >= 9 && x < 10.5 ? [232, 121, 249] : [11, 15, 26];
  });
}

const PAGES = GUIDE_PAGES.map((page, at) => ({ ...page, content: render(page, GUIDE_PAGES[at + 1]) }));
const UUID = createHash('sha256')
  .update(PAGES.map(({ content }) => content).join(''))
  .digest('hex')
  .slice(0, 32);

export const namesGuide = (key: string): boolean => key === METADATA.Name || key.replaceAll('-', '') === UUID;

/** The same bytes every time, so that every process of a cluster serves one archive. */
async function buildGuide(): Promise<Uint8Array> {
  const sink = new MemorySink();
  const writer = await ZimWriter.create(sink);
  for (const { path, title, content } of PAGES)
    await writer.addItem({ path, title, mimeType: 'text/html', content });
  await writer.addMetadata(METADATA);
  for (const size of [48, 96]) await writer.addIllustration(size, drawCover(size));
  await writer.finish({ mainPath: PAGES[0]!.path, uuid: UUID });
  return sink.bytes;
}

async function isCurrent(file: string): Promise<boolean> {
  const archive = await openArchive(file);
  try {
    const metadata = await readMetadata(archive);
    const isSame = Object.entries(METADATA).every(([name, text]) => metadata[name] === text);
    return isSame && namesGuide(archive.id) && (await archive.verify());
  } finally {
    await archive.close();
  }
}

/** Writes the guide unless this version's is there already, and returns its path. */
export async function ensureGuide(dataDir: string): Promise<string> {
  const writeInto = async (folder: string): Promise<string> => {
    const file = join(folder, `${METADATA.Name}.zim`);
    if (!(await isCurrent(file).catch(() => false))) await replaceFile(file, await buildGuide());
    return file;
  };
  return writeInto(join(dataDir, 'guide')).catch(async () =>
    writeInto(await mkdtemp(join(tmpdir(), 'postil-guide-'))),
  );
}
