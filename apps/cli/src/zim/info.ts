import { type Archive, describeArchive, readMetadata } from '@postil/zim';
import { print, printable } from '../output';

export async function printInfo(
  archive: Archive,
  options: { json?: boolean; verify?: boolean },
): Promise<void> {
  const { majorVersion, minorVersion, clusterCount, checksumAt } = archive.header;
  const { start, end } = await archive.range();
  const verified = options.verify === true && (await archive.verify());
  const info = {
    ...(await describeArchive(archive)),
    format: `${majorVersion}.${minorVersion}`,
    entryCount: end - start,
    clusterCount,
    checksum: checksumAt === undefined ? 'none' : verified ? 'verified' : 'not verified',
    metadata: await readMetadata(archive),
  };
  if (options.json) return print(`${JSON.stringify(info)}\n`);

  const table = (rows: [string, string | number][], indent: string): string => {
    const width = Math.max(...rows.map(([label]) => label.length));
    return rows
      .map(([label, value]) => `${indent}${printable(`${label.padEnd(width)}  ${value}`)}\n`)
      .join('');
  };
  const facts = table(
    [
      ['Title', info.title],
      ['Work', info.work],
      ['UUID', info.id],
      ['Format', info.format],
      ['Bytes', info.sizeBytes],
      ['Articles', info.articleCount],
      ['Entries', info.entryCount],
      ['Clusters', info.clusterCount],
      ['Main page', info.mainPath ?? 'none'],
      ['Checksum', info.checksum],
    ],
    '',
  );
  await print(`${facts}Metadata\n${table(Object.entries(info.metadata), '  ')}`);
}
