import { encodeMessage, type ClientMessage } from '@postil/sync-protocol';
import fc from 'fast-check';
import * as Y from 'yjs';
import { closeClients, edit, note, storedNotes, SyncSocket } from '../support/sync';
import { useServer } from './one-server';

const { server, group, people } = useServer({});
afterEach(closeClients);

const doc = new Y.Doc();
doc.clientID = 1;
const messages: ClientMessage[] = [
  { type: 'update', update: note('text', new Y.Text('some words'), doc) },
  { type: 'update', update: edit((notes) => notes.get('text').delete(1, 3), doc) },
  { type: 'syncStep2', update: Y.encodeStateAsUpdate(doc) },
  { type: 'syncStep1', stateVector: Y.encodeStateVector(new Map([[1, 4]])) },
  { type: 'awareness', entries: [{ clientId: 1, clock: 1, state: '{"article":{"path":"A"}}' }] },
  { type: 'follow', cursor: '3.abcdefghijk' },
  { type: 'flush', id: 300 },
];

const damagedFrame = fc
  .tuple(fc.constantFrom(...messages), fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 2 }))
  .map(([message, edits]) => {
    const frame = encodeMessage(message).slice();
    for (const [at, byte] of edits) frame[at % frame.length] = byte;
    return frame;
  });

test('fuzz: damaged frames are taken or called malformed, and never reach past their own sidecar', async () => {
  const [ada, bob] = await people(2);
  const layer = await group(ada, bob);
  const classmate = await new SyncSocket(layer.at(bob)).write(note('before')).follow().confirmed();
  const outcomes = new Set<unknown>();
  await fc.assert(
    fc.asyncProperty(fc.array(damagedFrame, { minLength: 1, maxLength: 3 }), async (frames) => {
      const socket = new SyncSocket(layer.at(ada));
      for (const frame of frames) socket.sendRaw(frame);
      const outcome = await socket.flush();
      socket.destroy();
      expect(['confirmed', 4400]).toContain(outcome);
      outcomes.add(outcome);
    }),
    {
      seed: Number(process.env.POSTIL_FUZZ_SEED ?? 2026),
      numRuns: Number(process.env.POSTIL_FUZZ_RUNS ?? 300),
      endOnFailure: true,
    },
  );
  expect(outcomes.size).toBe(2);
  await classmate.write(note('after')).confirmed();
  expect(await storedNotes(layer.at(bob))).toEqual({ before: true, after: true });
  expect(server().stderr).not.toContain('"level":"error"');
});
