import { createHash, subtle } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { replaceFile } from '@postil/system';
import type { LibraryArchive } from '@postil/server/library';
import { Settings } from '@postil/server/platform';
import type { Archive } from '@postil/zim';
import pLimit from 'p-limit';

export interface FileHashes {
  sha256: string;
  pieceBytes: number;
  /** SHA-1, as in Kiwix's metalinks: pieces only show where to fetch again, and the whole is checked as well. */
  pieces: string[];
}

const PIECE_BYTES = 4 << 20;
/** Hashed between two turns of the event loop. */
const SLICE_BYTES = 512 << 10;

/** Hashes whole archives for their metalinks, one at a time, and keeps the result in the data folder. */
@Injectable()
export class Checksums implements OnModuleDestroy {
  private readonly known = new WeakMap<Archive, Promise<FileHashes>>();
  private readonly turns = pLimit(1);
  private readonly stopping = new AbortController();
  private readonly folder: string;

  constructor(settings: Settings) {
    this.folder = join(settings.dataDir, 'checksums');
  }

  onModuleDestroy(): void {
    this.stopping.abort();
  }

  of({ archive, version }: LibraryArchive): Promise<FileHashes> {
    let hashes = this.known.get(archive);
    if (!hashes) {
      const file = join(this.folder, `${version}.json`);
      hashes = readFile(file, 'utf8')
        .then((text) => JSON.parse(text) as FileHashes)
        .catch(() => this.turns(() => this.compute(archive, file)));
      this.known.set(archive, hashes);
      hashes.catch(() => this.known.delete(archive));
    }
    return hashes;
  }

  private async compute({ source }: Archive, file: string): Promise<FileHashes> {
    const whole = createHash('sha256');
    const pieces: string[] = [];
    for (let at = 0; at < source.size; at += PIECE_BYTES) {
      const piece = await source.read(at, Math.min(PIECE_BYTES, source.size - at));
      pieces.push(
        Buffer.from(await subtle.digest('SHA-1', piece as Uint8Array<ArrayBuffer>)).toString('hex'),
      );
      for (let from = 0; from < piece.length; from += SLICE_BYTES) {
        whole.update(piece.subarray(from, from + SLICE_BYTES));
        await pause(0, undefined, { signal: this.stopping.signal });
      }
    }
    await source.assertUnchanged?.();
    const hashes = { sha256: whole.digest('hex'), pieceBytes: PIECE_BYTES, pieces };
    // With a read-only data folder they last until the next start.
    await replaceFile(file, JSON.stringify(hashes)).catch(() => {});
    return hashes;
  }
}
