import fc from 'fast-check';
import * as decoding from 'lib0/decoding';
import * as encoding from 'lib0/encoding';
import { Awareness, encodeAwarenessUpdate } from 'y-protocols/awareness';
import { writeSyncStep1 } from 'y-protocols/sync';
import * as Y from 'yjs';
import {
  decodeAwarenessEntries,
  decodeClientMessage,
  decodeServerMessage,
  encodeMessage,
  MalformedMessageError,
  readChanges,
  type Message,
} from './index';

const seeded = { seed: 3, numRuns: 1000 };
const bytes = fc.uint8Array({ maxLength: 200 });
const text = fc.string({ unit: 'grapheme' });
const number = fc.maxSafeNat();
const shape = (fields: any) => fc.record<any>(fields, { noNullPrototype: true });
const kind = (type: string, fields = {}) => shape({ type: fc.constant(type), ...fields });
const message: fc.Arbitrary<Message> = fc.oneof(
  kind('syncStep1', { stateVector: bytes }),
  kind('syncStep2', { update: bytes }),
  kind('update', { update: bytes }),
  kind('awareness', { entries: fc.array(shape({ clientId: number, clock: number, state: text })) }),
  kind('queryAwareness'),
  kind('follow', { cursor: text }),
  kind('changes', { cursor: text, changes: fc.array(shape({ sidecar: text, update: bytes })) }),
  kind('flush', { id: number }),
  kind('watch'),
);
const decoderOf = ({ type }: Message) => (type === 'changes' ? decodeServerMessage : decodeClientMessage);

test('every message survives a round trip', () => {
  fc.assert(
    fc.property(message, (sent) => void expect(decoderOf(sent)(encodeMessage(sent))).toEqual(sent)),
    seeded,
  );
});

test('the bytes are those of the documented protocol', () => {
  expect([...encodeMessage({ type: 'follow', cursor: '' })]).toEqual([100, 0]);
  expect([...encodeMessage({ type: 'flush', id: 300 })]).toEqual([102, 172, 2]);
  expect([...encodeMessage({ type: 'watch' })]).toEqual([103]);
  expect(readChanges(decoding.createDecoder(Uint8Array.of(1, 99, 1, 1, 115, 2, 0, 0)))).toEqual({
    cursor: 'c',
    changes: [{ sidecar: 's', update: Uint8Array.of(0, 0) }],
  });
});

test('sync and awareness messages agree with y-protocols', () => {
  const doc = new Y.Doc();
  doc.getText().insert(0, 'x');
  const step1 = encoding.encode((encoder) => {
    encoding.writeVarUint(encoder, 0);
    writeSyncStep1(encoder, doc);
  });
  expect(encodeMessage({ type: 'syncStep1', stateVector: Y.encodeStateVector(doc) })).toEqual(step1);

  const awareness = new Awareness(doc);
  awareness.setLocalState({ at: 'é' });
  expect(decodeAwarenessEntries(encodeAwarenessUpdate(awareness, [doc.clientID]))).toEqual([
    { clientId: doc.clientID, clock: 1, state: '{"at":"é"}' },
  ]);
  doc.destroy();
});

test('a frame cut short is refused, though the buffer behind it goes on', () => {
  fc.assert(
    fc.property(message, fc.nat(), (sent, cut) => {
      const frame = encodeMessage(sent);
      expect(() => decoderOf(sent)(frame.subarray(0, cut % frame.length))).toThrow(MalformedMessageError);
    }),
    seeded,
  );
});

test('fuzz: a damaged or random frame decodes to a valid message or is called malformed', () => {
  const damaged = fc
    .tuple(message, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 }))
    .map(([sent, edits]) => {
      const frame = encodeMessage(sent);
      for (const [at, value] of edits) frame[at % frame.length] = value;
      return frame;
    });
  const random = fc
    .tuple(fc.constantFrom(0, 1, 3, 100, 101, 102, 103), fc.array(fc.oneof(fc.nat(255), fc.constant(255))))
    .map(([type, rest]) => Uint8Array.of(type, ...rest));
  const outcomes = { decoded: 0, refused: 0 };
  for (const frame of fc.sample(fc.oneof(damaged, random, bytes), { seed: 3, numRuns: 6000 })) {
    for (const decode of [decodeClientMessage, decodeServerMessage]) {
      let decoded;
      try {
        decoded = decode(frame);
      } catch (error) {
        if (!(error instanceof MalformedMessageError)) throw error;
        outcomes.refused++;
        continue;
      }
      expect(decode(encodeMessage(decoded))).toEqual(decoded);
      outcomes.decoded++;
    }
  }
  expect(Math.min(outcomes.decoded, outcomes.refused)).toBeGreaterThan(500);
});

test('each side refuses the message that only it may send', () => {
  expect(() => decodeClientMessage(Uint8Array.of(101, 0, 0))).toThrow('Only the server');
  expect(() => decodeServerMessage(Uint8Array.of(100, 0))).toThrow('Only a client');
});
