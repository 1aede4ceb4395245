import { entryOverhead, PACK_RECORD_NAME, type PackRecord } from '@postil/zim';
import type { PackSource } from '../pack-source';
import { type Choice, reachOf } from '../recipe';

/** The header with the list of MIME types, the writer's own entries, and a contents page with no articles. */
const EMPTY_PACK_BYTES = 3200;
/** Metadata compresses, and a long list of topics is most of it. */
const METADATA_RATIO = 0.6;

/** The source's metadata, with its work as the name so that the same layers apply, and a record of the request. */
export function packMetadata({ description, metadata }: PackSource, choice: Choice): Record<string, string> {
  const { id, name, work, date, sizeBytes, title } = description;
  const { budgetBytes, option, profile } = choice;
  const record: PackRecord = {
    version: 1,
    source: { id, name, work, date, sizeBytes },
    budgetBytes,
    option,
    profile,
  };
  const { Counter: _counter, Tags = '', ...inherited } = metadata;
  const withoutMedia = reachOf(choice).media === 'none';
  const stale = withoutMedia ? /^_(ftindex|pictures|videos)\b/ : /^_ftindex\b/;
  const tags = Tags.split(';').filter((tag) => tag && !stale.test(tag));
  return {
    ...inherited,
    Name: work,
    Title: title,
    Flavour: 'pack',
    Description: metadata.Description || `Part of ${title}`,
    Language: metadata.Language || 'und',
    Creator: metadata.Creator || 'Unknown',
    Publisher: metadata.Publisher || 'Postil',
    Date: date || new Date().toISOString().slice(0, 10),
    Tags: [...tags, ...(withoutMedia ? ['_pictures:no', '_videos:no'] : [])].join(';'),
    [PACK_RECORD_NAME]: JSON.stringify(record),
  };
}

/** The size of a pack before its first article. */
export function fixedBytesOf(source: PackSource, choice: Choice): number {
  const metadata = Object.entries(packMetadata(source, choice));
  const sizes = metadata.map(
    ([name, text]) => entryOverhead(name) + new TextEncoder().encode(text).length * METADATA_RATIO,
  );
  return Math.round(sizes.reduce((sum, size) => sum + size, EMPTY_PACK_BYTES + source.cover.length));
}
