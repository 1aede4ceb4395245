import pLimit from 'p-limit';
import { eventually } from '../../support/wait';
import type { Connection, Contender } from './contender';
import { forEachSerial, type Author } from './highlights';

const BUCKETS_PER_MS = 10;
const LONGEST_MS = 120_000;

/** A socket for each author, and a tally of the highlights that reach their classmates. */
export class Classrooms {
  connections: Connection[] = [];
  deliveries = 0;
  /** Called when a highlight has reached the last of its author's classmates. */
  onDelivered?: (authorIndex: number) => void;
  sent = 0;
  private latencies = new Uint32Array(LONGEST_MS * BUCKETS_PER_MS);
  private readonly sentAt: Float64Array;
  private readonly reached: Uint16Array;
  private readonly each: number;
  private readonly classmates: number;

  private constructor(readonly authors: Author[]) {
    this.each = authors[0].highlights.length;
    this.classmates = authors.filter(({ layer }) => layer === 0).length - 1;
    this.sentAt = new Float64Array(authors.length * this.each);
    this.reached = new Uint16Array(authors.length * this.each);
    for (const author of authors) author.sent = 0;
  }

  static async open(contender: Contender, authors: Author[], byIndex = false) {
    const rooms = new Classrooms(authors);
    rooms.connections = await pLimit(50).map(authors, ({ layer, member }, index) =>
      contender.connect(layer, member, { onFrame: rooms.tally(index), byIndex }),
    );
    return rooms;
  }

  readonly tally = (reader: number) => (frame: Buffer) => {
    const now = performance.now();
    forEachSerial(frame, (serial) => {
      const author = Math.floor(serial / this.each);
      // Hocuspocus also sends an update back to its author, which is no delivery.
      if (author === reader) return;
      this.deliveries++;
      this.latencies[
        Math.min(this.latencies.length - 1, Math.round((now - this.sentAt[serial]) * BUCKETS_PER_MS))
      ]++;
      if (++this.reached[serial] === this.classmates) this.onDelivered?.(author);
    });
  };

  /** Latency counts from `dueAt`, so a generator that runs late hides nothing. */
  sendNext(index: number, dueAt = performance.now()) {
    const author = this.authors[index];
    const highlight = author.highlights[author.sent];
    if (!highlight) return;
    author.sent++;
    this.sent++;
    this.sentAt[highlight.serial] = dueAt;
    this.connections[index].send(highlight.update);
  }

  /** Throws unless every highlight sent reaches every classmate. */
  async allDelivered() {
    await eventually(() => {
      const expected = this.sent * this.classmates;
      if (this.deliveries < expected) throw new Error(`${this.deliveries} of ${expected} deliveries arrived`);
      // A highlight may arrive twice at a reconnection, so the total can be reached early.
      const short = this.reached.filter(
        (count, serial) => this.sentAt[serial] > 0 && count < this.classmates,
      );
      if (short.length > 0) throw new Error(`${short.length} highlights missed a classmate`);
    }, LONGEST_MS);
  }

  forgetLatencies() {
    this.latencies.fill(0);
  }

  latencyMs(quantile: number) {
    let left = this.latencies.reduce((sum, count) => sum + count, 0) * quantile;
    return this.latencies.findIndex((count) => (left -= count) <= 0) / BUCKETS_PER_MS;
  }

  close() {
    for (const { webSocket } of this.connections) webSocket.terminate();
  }
}
