import type { RemoteFile } from '@postil/catalogue';
import type { Reply, RequestOptions, Wanted } from '@postil/network';
import { formatSize } from '@postil/planner';
import { requireRoom } from './disk-space';
import { DownloadError } from './download-error';
import { get, sentWebPage, UNCOMPRESSED } from './get';
import { Mirrors, type Patience } from './mirrors';
import type { PartialFile } from './partial-file';
import type { Throttle } from './throttle';
import { PieceChecker, readRange } from './verify';

export interface DownloadProgress {
  phase: 'fetching' | 'verifying';
  doneBytes: number;
  totalBytes?: number;
}

export interface FetchOptions extends Patience, RequestOptions {
  /** A larger file is refused. */
  maxBytes?: number;
  /** Disk space to leave free. */
  reserveBytes?: number;
  throttle?: Throttle;
  onProgress?(progress: DownloadProgress): void;
}

/** Others fill the disk too, so it is looked at again after this many bytes. */
const ROOM_CHECK_BYTES = 16e6;

/** The part of the file that is still wanted. No end means all the rest. */
interface Gap {
  position: number;
  end?: number;
}

/** Fills ranges of a partial file from whichever mirror works, checking each piece as it completes. */
export class RangeFetcher {
  private readonly mirrors: Mirrors;
  /** The mirrors whose bytes are in the file, as far as this process knows. */
  readonly contributors = new Set<string>();

  constructor(
    private readonly file: RemoteFile,
    private readonly part: PartialFile,
    private readonly options: FetchOptions,
  ) {
    this.mirrors = new Mirrors(file.urls, options);
  }

  get size(): number | undefined {
    return this.file.size ?? this.part.journal.size;
  }

  async fetch(start: number, end?: number): Promise<void> {
    const wanted: Gap = { position: start, end };
    let furthest = start;
    let restarts = 0;
    if (this.size !== undefined) await this.admit(this.size);
    while (wanted.position < (wanted.end ?? this.size ?? Infinity)) {
      const url = await this.mirrors.next();
      const from = wanted.position;
      try {
        await get(url, this.requestFor(wanted), this.options, (reply) => this.take(url, reply, wanted));
      } catch (error) {
        if (!(error instanceof DownloadError) || ['too-large', 'disk-full'].includes(error.kind)) throw error;
        // A file that changed begins again, and is given its chance once.
        if (from > 0 && this.part.journal.length === 0 && restarts++ === 0) furthest = 0;
        // Only new ground counts, or a mirror with one bad piece would be tried for ever.
        if (wanted.position > furthest) this.mirrors.gained(url);
        else this.mirrors.failed(url, error);
        furthest = Math.max(furthest, wanted.position);
      }
    }
  }

  private requestFor({ position, end = this.size }: Gap): Wanted {
    const isWhole = position === 0 && end === this.size;
    return { range: isWhole ? undefined : { start: position, end }, headers: UNCOMPRESSED };
  }

  private async admit(size: number): Promise<void> {
    const { maxBytes = Infinity, reserveBytes } = this.options;
    if (size > maxBytes)
      throw new DownloadError('too-large', `The file is larger than the ${formatSize(maxBytes)} allowed.`);
    await requireRoom(this.part.path, size - this.part.journal.length, reserveBytes);
  }

  /** Makes sure that a reply is of the file in hand, and returns the position of its first byte. */
  private async examine(url: string, reply: Reply, wanted: Gap): Promise<number> {
    const { isPart, start, size, validator } = reply;
    const { host } = new URL(url);
    // It must not be taken for a changed file, and cost all that was fetched.
    if (reply.isWebPage) throw sentWebPage(host);
    // With no size, the end of a part would be taken for the end of the file.
    if (start === undefined || start > wanted.position || (isPart && (size ?? this.size) === undefined))
      throw new DownloadError('refused', `${host} sent other bytes than were asked for.`);
    const differs = (known?: number): boolean => size !== undefined && known !== undefined && size !== known;
    if (differs(this.file.size)) throw new DownloadError('refused', `${host} has a file of another size.`);

    const { journal } = this.part;
    // One address may lead to any of many mirrors, each with ETags of its own. A signed query differs every time.
    const holder = reply.url === url ? url : reply.url.replace(/\?.*/, '');
    const hasChecksum = this.file.sha256 !== undefined || this.file.pieces !== undefined;
    if (differs(journal.size) || (!hasChecksum && (journal.validators[holder] ?? validator) !== validator)) {
      await this.part.clear();
      wanted.position = 0;
      throw new DownloadError('unreachable', `The file on ${host} changed while it was being fetched.`);
    }
    if (!isPart && wanted.position > 0 && this.mirrors.hasUntried(url))
      throw new DownloadError('unreachable', `${host} cannot resume a download.`);
    if (size !== undefined) await this.admit(size);
    journal.size ??= size;
    journal.validators[holder] = validator;
    return start;
  }

  /** A checker that has seen what the disk already holds of the piece at `position`. */
  private async checkerAt(position: number): Promise<PieceChecker | undefined> {
    const { pieces } = this.file;
    if (!pieces || this.size === undefined) return undefined;
    const start = position - (position % pieces.length);
    const checker = new PieceChecker(pieces, this.size, start);
    for await (const bytes of readRange(this.part.handle, start, position)) checker.add(bytes);
    return checker;
  }

  private async take(url: string, reply: Reply, wanted: Gap): Promise<void> {
    const { part, options } = this;
    const { host } = new URL(url);
    let at = await this.examine(url, reply, wanted);
    const end = wanted.end ?? this.size ?? Infinity;
    const checker = await this.checkerAt(wanted.position);
    let checkRoomAt = wanted.position + ROOM_CHECK_BYTES;
    for await (const chunk of reply.body) {
      // A server that cannot resume sends everything, and what is here already is skipped.
      const bytes = chunk.subarray(Math.max(0, wanted.position - at), end - at);
      at += chunk.length;
      if (at > checkRoomAt || at > (options.maxBytes ?? Infinity)) {
        await this.admit(this.size ?? at);
        checkRoomAt = at + ROOM_CHECK_BYTES;
      }
      await part.write(bytes, wanted.position);
      this.contributors.add(url);
      wanted.position += bytes.length;
      const bad = checker?.add(bytes).find(({ isGood }) => !isGood);
      if (bad) {
        wanted.position = bad.start;
        if (wanted.end === undefined) part.journal.length = bad.start;
        throw new DownloadError('corrupt', `${host} sent a piece that does not match its checksum.`);
      }
      options.onProgress?.({ phase: 'fetching', doneBytes: part.journal.length, totalBytes: this.size });
      await options.throttle?.take(chunk.length, options.signal);
      if (wanted.position === end) return;
    }
    if (end !== Infinity) throw new DownloadError('unreachable', `${host} ended the download early.`);
    part.journal.size = wanted.position;
  }
}
