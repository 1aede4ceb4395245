import { type Archive, findPage } from '@postil/zim';
import { print } from './output';

export async function printContent(archive: Archive, path: string | undefined): Promise<void> {
  const item = await (path === undefined ? archive.mainItem() : findPage(archive, path));
  if (!item)
    throw new Error(`${archive.source.name} has no ${path === undefined ? 'main page' : `entry ${path}`}`);
  for await (const chunk of archive.stream(item)) await print(chunk);
}
