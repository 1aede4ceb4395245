import { type Archive, type ByteSink, ZimWriter } from '@postil/zim';
import { isBookFile, kindOf } from '../kinds';

/** A larger file is never held in memory. */
const STREAMED_FROM_BYTES = 1 << 20;

/** Writes an archive that `wrap` made once more, as another work with a UUID of its own. */
export async function copyWrapped(archive: Archive, sink: ByteSink, work: string): Promise<void> {
  const writer = await ZimWriter.create(sink);
  await writer.addMetadata({ Name: work });
  for (const namespace of ['C', 'M'] as const)
    for await (const item of archive.entries(await archive.range(namespace))) {
      const path = namespace === 'M' ? item.path.replace(/^M\//, '') : item.path;
      if (item.kind !== 'item' || writer.has(path, namespace)) continue;
      const { title, mimeType } = item;
      const size = await archive.sizeOf(item);
      const content =
        size < STREAMED_FROM_BYTES ? await archive.read(item) : { size, chunks: archive.stream(item) };
      const front = isBookFile(kindOf(mimeType, path)) || undefined;
      await writer.addItem({ namespace, path, title, mimeType, content, front });
    }
  await writer.finish({ mainPath: (await archive.mainItem())?.path });
}
