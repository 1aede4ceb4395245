import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ArchiveSummary } from '@postil/api-schema';
import { replaceFile } from '@postil/system';
import { Archive, describeArchive, readMetadata } from '@postil/zim';
import { z } from 'zod';

/** The metadata that catalogues list, beyond what a summary has. */
const Listed = z.object({
  Name: z.string().default(''),
  Flavour: z.string().default(''),
  Creator: z.string().default(''),
  Publisher: z.string().default(''),
  Tags: z.string().default(''),
  Counter: z.string().default(''),
});
export const NO_METADATA = Listed.parse({});
const Description = z.object({ summary: ArchiveSummary, metadata: Listed });
export type Description = z.infer<typeof Description>;

/** Take a new number whenever an unchanged archive would be described differently. */
const FILE_NAME = 'archive-descriptions-2.json';

/**
 * What each archive says of itself, kept from one start to the next. Most archives store that in a cluster of 2 MB,
 * and unpacking one for each would be nearly all of a large library's start.
 */
export class Descriptions {
  private readonly file: string;
  private known = new Map<string, Description>();
  private isChanged = false;

  constructor(dataDir: string) {
    this.file = join(dataDir, FILE_NAME);
  }

  /** A file that is absent or damaged only makes this start slower. */
  async load(): Promise<void> {
    const stored = await readFile(this.file, 'utf8')
      .then((text) => z.record(z.string(), Description).parse(JSON.parse(text)))
      .catch(() => ({}));
    this.known = new Map(Object.entries(stored));
  }

  async of(archive: Archive, version: string): Promise<Description> {
    const key = keyOf(archive, version);
    if (!this.known.has(key)) {
      // Through a cache of its own, so that these clusters do not stay in memory or push out what people read.
      const apart = archive.source.remote ? archive : await Archive.open(archive.source);
      const summary = await describeArchive(apart);
      this.known.set(key, { summary, metadata: Listed.parse(await readMetadata(apart)) });
      this.isChanged = true;
    }
    return structuredClone(this.known.get(key)!);
  }

  /** Stores those of `present`, and forgets the rest. */
  async keepOnly(present: { archive: Archive; version: string }[]): Promise<void> {
    if (!this.isChanged) return;
    this.isChanged = false;
    const keys = new Set(present.map(({ archive, version }) => keyOf(archive, version)));
    this.known = new Map([...this.known].filter(([key]) => keys.has(key)));
    // The data folder may be read-only.
    await replaceFile(this.file, JSON.stringify(Object.fromEntries(this.known))).catch(() => {});
  }
}

/** The file's name is part of a summary. */
const keyOf = ({ source }: Archive, version: string): string => `${version}/${source.name}`;
