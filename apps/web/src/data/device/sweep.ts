import { dropIndex, indexedArchives } from './full-text/index-store';
import { platform } from './platform';
import { loadStored } from './stored-archives';
import { MODEL_KEY_PREFIX } from './stored-models';

/** Deletes the bytes that no archive or transfer names. A removal that a power cut interrupts ends here too. */
export async function sweep(): Promise<void> {
  // In this order: a record is always stored before its first byte.
  const [files, indexes] = await Promise.all([platform.files.keys(), indexedArchives()]);
  const { archives, transfers } = await loadStored();
  const named = new Set([...archives, ...transfers].map(({ key }) => key));
  for (const key of files)
    if (!named.has(key) && !key.startsWith(MODEL_KEY_PREFIX)) await platform.files.remove(key);
  for (const key of indexes) if (!named.has(key)) await dropIndex(key);
}
