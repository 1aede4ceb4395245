import { decodeServerMessage } from '@postil/sync-protocol';
import fc from 'fast-check';
import * as ws from 'ws';
import { BatchFrames } from './frames';

/** As `ws` reads it. */
function payloadOf(frame: Buffer) {
  let payload!: Buffer;
  const receiver = new (ws as any).Receiver({ allowSynchronousEvents: true });
  receiver.on('message', (message: Buffer) => (payload = message)).write(frame);
  return payload;
}

test("each follower's frame holds every change but its own sidecar's, in each sidecar's order", () => {
  const change = fc.tuple(fc.constantFrom('a', 'b', 'commons'), fc.constantFrom(1, 100, 700));
  fc.assert(
    fc.property(
      fc.array(change, { maxLength: 300, size: 'max' }),
      fc.constantFrom('a', 'z'),
      (drawn, own) => {
        const changes = drawn.map(([sidecar, size], at) => ({
          sidecar,
          update: Buffer.alloc(size, at),
          origin: 0,
        }));
        const frames = new BatchFrames('cursor', changes);
        const message: any = decodeServerMessage(payloadOf(frames.frameFor(own)));
        const listed = (list: any[]) =>
          list
            .toSorted((a, b) => a.sidecar.localeCompare(b.sidecar))
            .map(({ sidecar, update }) => sidecar + Buffer.from(update).toString('hex'));
        expect(message.cursor).toBe('cursor');
        expect(listed(message.changes)).toEqual(listed(changes.filter(({ sidecar }) => sidecar !== own)));
        expect(frames.countFor(own)).toBe(message.changes.length);
      },
    ),
    { seed: 3, numRuns: 60 },
  );
});
