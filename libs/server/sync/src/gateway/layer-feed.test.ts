import fc from 'fast-check';
import { LayerFeed } from './layer-feed';

const { jest } = import.meta as any;
beforeAll(() => jest.useFakeTimers());
afterAll(() => jest.useRealTimers());

const changesOf = (after: number, upTo: number) =>
  Array.from({ length: upTo - after }, (_, at) => ({
    sidecar: 's',
    update: Uint8Array.of(after + at + 1),
    origin: 0,
  }));

test('lost, repeated and crossed announcements and failed reads never make a gap', async () => {
  const BATCHES = 12;
  const announcements = fc.array(fc.record({ batch: fc.nat(BATCHES - 1), thenWaitMs: fc.nat(60) }), {
    maxLength: 30,
  });
  await fc.assert(
    fc.asyncProperty(announcements, fc.array(fc.boolean()), async (heard, failures) => {
      const delivered = new Set<number>();
      const head = BATCHES * 2;
      let cursor = 0;
      const faults: string[] = [];
      const feed = new LayerFeed('epoch', 0, {
        async readPage(after) {
          await new Promise((resolve) => setTimeout(resolve, 15));
          if (failures.pop()) throw new Error('The database is away');
          const upTo = Math.min(head, after + 3);
          return { epoch: 'epoch', upTo, isLast: upTo === head, changes: changesOf(after, upTo) };
        },
        deliver({ upTo, changes }) {
          for (const { update } of changes) delivered.add(update[0]);
          if (upTo <= cursor || delivered.size !== upTo) faults.push(`gap or step back at ${upTo}`);
          cursor = upTo;
        },
        restored: () => faults.push('started over'),
      });
      for (const { batch, thenWaitMs } of heard) {
        const [after, upTo] = [batch * 2, batch * 2 + 2];
        feed.hear({ epoch: 'epoch', after, upTo, changes: changesOf(after, upTo) });
        await jest.advanceTimersByTimeAsync(thenWaitMs);
      }
      for (let polls = 0; polls < 20 && cursor < head; polls++) {
        feed.expect(head);
        await jest.advanceTimersByTimeAsync(1000);
      }
      expect({ cursor, faults }).toEqual({ cursor: head, faults: [] });
    }),
    { seed: 3, numRuns: 100 },
  );
});
