import { join } from 'node:path';
import { Archive, ArchiveCache, type Item } from '@postil/zim';
import { openSource } from '@postil/zim/node';
import { article, temporaryFolder, writeArchive } from '../support/archives';

const folder = temporaryFolder();

test('items that are read together cost their cluster once, though the cache cannot hold it', async () => {
  const paths = Array.from({ length: 30 }, (_, n) => `Page_${n}`);
  const file = await writeArchive(
    join(folder, 'pages.zim'),
    paths.map((path) => article(path, path, `On ${path}.`)),
  );
  const source = await openSource(file);
  const archive = await Archive.open(source, new ArchiveCache({ clusterBytes: 1 }));
  const items = (await Promise.all(paths.map((path) => archive.findItem(path)))) as Item[];
  const { offset } = await archive.clusterExtent(items[0]!.cluster);

  const read = source.read.bind(source);
  const starts: number[] = [];
  source.read = (start, length) => (starts.push(start), read(start, length));
  const contents = await archive.readTogether(items);
  expect(starts.filter((start) => start === offset + 1)).toHaveLength(1);
  expect(contents.map((bytes) => /On (\w+)\./.exec(Buffer.from(bytes).toString())![1])).toEqual(paths);

  const stranger = { ...items[0]!, cluster: items[0]!.cluster + 1 };
  await expect(archive.readTogether([...items, stranger])).rejects.toThrow('several clusters');
  await archive.close();
});
