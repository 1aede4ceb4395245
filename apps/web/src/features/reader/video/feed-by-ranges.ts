import {
  AppendOnlyStreamTarget,
  CustomSource,
  EncodedAudioPacketSource,
  type EncodedPacket,
  EncodedPacketSink,
  EncodedVideoPacketSource,
  Input,
  type InputAudioTrack,
  type InputVideoTrack,
  MATROSKA,
  MP3,
  MP4,
  Mp4OutputFormat,
  Output,
  QTFF,
  WEBM,
  WebMOutputFormat,
} from 'mediabunny';

// A device keeps an archive in pieces, and on plain HTTP no service worker can answer a video's requests for ranges.
// So the part that is playing is read, put unchanged into the fragments that Media Source wants, and appended.

const AHEAD_SECONDS = 20;
const BEHIND_SECONDS = 20;

type Track = InputVideoTrack | InputAudioTrack;

export interface Ranges {
  size: number;
  read(start: number, end: number): Promise<Uint8Array>;
}

const isForWebm = (codec: string): boolean => /^(vp0?[89]|opus|vorbis)/.test(codec);

/** Resolves at the first of these events, or once `signal` is aborted. */
function next(target: EventTarget, types: string[], signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const over = new AbortController();
    const done = (): void => resolve(over.abort());
    if (signal.aborted) return done();
    for (const type of types) target.addEventListener(type, done, { signal: over.signal });
    signal.addEventListener('abort', done, { signal: over.signal });
  });
}

/** Starts an output for one track, and gives the way to add a packet to it. */
async function startCopy(track: Track, output: Output): Promise<(packet: EncodedPacket) => Promise<void>> {
  if (track.isVideoTrack()) {
    const source = new EncodedVideoPacketSource((await track.getCodec())!);
    const decoderConfig = (await track.getDecoderConfig())!;
    // A phone's camera stores its pictures sideways.
    const rotation = output.format.supportsVideoRotationMetadata ? await track.getRotation() : 0;
    output.addVideoTrack(source, { rotation });
    await output.start();
    return (packet) => source.add(packet, { decoderConfig });
  }
  const source = new EncodedAudioPacketSource((await track.getCodec())!);
  const decoderConfig = (await track.getDecoderConfig())!;
  output.addAudioTrack(source);
  await output.start();
  // What lies before the start only primes a decoder.
  return async (packet) => (packet.timestamp < 0 ? undefined : source.add(packet, { decoderConfig }));
}

/** Keeps one track's buffer filled round the moment that is playing. */
class TrackFeed {
  /** All is appended, from where it began to the track's end. */
  isFinished = false;
  private run = new AbortController();

  constructor(
    private readonly feed: Feed,
    private readonly track: Track,
    private readonly codec: string,
    private readonly buffer: SourceBuffer,
  ) {}

  async keepFilled(): Promise<void> {
    const { media, signal } = this.feed;
    signal.addEventListener('abort', () => this.run.abort());
    media.addEventListener('seeking', () => this.holds(media.currentTime) || this.restart(), { signal });
    while (!signal.aborted) {
      const run = (this.run = new AbortController()).signal;
      await this.copyFrom(media.currentTime, run);
      await next(run, [], run);
      if (signal.aborted) return;
      await this.change(() => this.buffer.remove(0, Infinity));
      // The last run may have stopped in the middle of a fragment.
      this.buffer.abort();
    }
  }

  private restart(): void {
    this.isFinished = false;
    this.run.abort();
  }

  private holds(seconds: number): boolean {
    const { buffered } = this.buffer;
    return buffered.length > 0 && buffered.start(0) <= seconds && seconds < this.end;
  }

  private get end(): number {
    const { buffered } = this.buffer;
    return buffered.length > 0 ? buffered.end(buffered.length - 1) : -Infinity;
  }

  private async change(start: () => void): Promise<void> {
    start();
    await next(this.buffer, ['updateend'], this.feed.signal);
  }

  private async copyFrom(seconds: number, run: AbortSignal): Promise<void> {
    const { feed, buffer } = this;
    const packets = new EncodedPacketSink(this.track);
    const written: Uint8Array[] = [];
    const output = new Output({
      format: isForWebm(this.codec)
        ? new WebMOutputFormat({ appendOnly: true })
        : new Mp4OutputFormat({ fastStart: 'fragmented' }),
      target: new AppendOnlyStreamTarget(new WritableStream({ write: (bytes) => void written.push(bytes) })),
    });
    // Chromium refuses two tracks whose dates differ, even by a millisecond.
    output.setMetadataTags({ creationTime: null });
    const add = await startCopy(this.track, output);
    const append = async (): Promise<void> => {
      const bytes = await new Blob(written.splice(0) as BlobPart[]).arrayBuffer();
      if (!run.aborted) await this.change(() => buffer.appendBuffer(bytes));
    };
    /** Only at one of these can the past be cut off without the present. */
    const keys: number[] = [];
    let packet = (await packets.getKeyPacket(seconds)) ?? (await packets.getFirstKeyPacket());
    for (
      let appendedAt = packet?.timestamp ?? 0;
      packet && !run.aborted;
      packet = await packets.getNextPacket(packet)
    ) {
      await add(packet);
      if (packet.timestamp < appendedAt + 1 && !(packet.type === 'key' && this.track.isVideoTrack()))
        continue;
      if (packet.type === 'key') keys.push(packet.timestamp);
      appendedAt = packet.timestamp;
      if (written.length > 0) await append();
      const past = keys.filter((key) => key < feed.media.currentTime - BEHIND_SECONDS);
      if (past.length > 1 && !run.aborted) {
        keys.splice(0, past.length - 1);
        await this.change(() => buffer.remove(0, keys[0]! - 0.01));
      }
      // Where one track ends before another, a browser plays on only once it has the end of both.
      while (!run.aborted && !feed.isEnding && this.end > feed.media.currentTime + AHEAD_SECONDS)
        await next(feed.media, ['timeupdate', 'waiting'], run);
    }
    if (run.aborted) return output.cancel();
    await output.finalize();
    await append();
    this.isFinished = !run.aborted;
    feed.endIfFinished();
  }
}

class Feed {
  readonly source = new MediaSource();
  readonly tracks: TrackFeed[] = [];

  constructor(
    readonly media: HTMLMediaElement,
    readonly signal: AbortSignal,
  ) {}

  get isEnding(): boolean {
    return this.tracks.some(({ isFinished }) => isFinished);
  }

  endIfFinished(): void {
    if (this.source.readyState === 'open' && this.tracks.every(({ isFinished }) => isFinished))
      this.source.endOfStream();
  }
}

/**
 * Plays a file in `media` until `signal` is aborted, or rejects when a part of it cannot be read. Resolves at once if
 * the browser cannot take its format in this way.
 */
export async function feedByRanges(
  media: HTMLMediaElement,
  file: Ranges,
  signal: AbortSignal,
): Promise<void> {
  const input = new Input({
    formats: [WEBM, MATROSKA, MP4, QTFF, MP3],
    source: new CustomSource({
      getSize: () => file.size,
      read: file.read,
      prefetchProfile: 'fileSystem',
      // The read that needs those bytes will fail too.
      handleUnhandledError: () => {},
    }),
  });
  signal.addEventListener('abort', () => input.dispose());
  if (!(await input.canRead())) return;
  const tracks = [await input.getPrimaryVideoTrack(), await input.getPrimaryAudioTrack()].filter(
    (each) => !!each,
  );
  const codecs = await Promise.all(
    tracks.map(async (track) => (await track.getCodecParameterString()) ?? ''),
  );
  const types = codecs.map(
    (codec, at) => `${tracks[at]!.type}/${isForWebm(codec) ? 'webm' : 'mp4'}; codecs="${codec}"`,
  );
  if (types.length === 0 || !types.every((type) => MediaSource.isTypeSupported(type))) return;
  const duration = (await input.getDurationFromMetadata()) ?? (await input.computeDuration());
  if (signal.aborted) return;

  const feed = new Feed(media, signal);
  const url = (media.src = URL.createObjectURL(feed.source));
  await next(feed.source, ['sourceopen'], signal);
  URL.revokeObjectURL(url);
  if (signal.aborted) return;
  feed.source.duration = duration;
  tracks.forEach((track, at) =>
    feed.tracks.push(new TrackFeed(feed, track, codecs[at]!, feed.source.addSourceBuffer(types[at]!))),
  );
  await Promise.all(feed.tracks.map((track) => track.keepFilled()));
}
