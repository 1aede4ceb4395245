import { Sidecar } from '@postil/annotations';
import fc from 'fast-check';
import * as Y from 'yjs';
import { stateVectorOf } from './coverage';
import { compactLog } from './documents';
import { answerHandshake } from './handshake';
import { inspectUpdate } from './inspect-update';

const DEVICES = 3;
const target = { work: 'book', path: 'Page', quote: { exact: 'word', prefix: '', suffix: '' } };

const step = fc.record({
  action: fc.constantFrom(
    'add',
    'type',
    'type',
    'tag',
    'colour',
    'bin',
    'sync',
    'sync',
    'compact',
    'backUp',
    'restore',
  ),
  device: fc.nat(DEVICES - 1),
  choice: fc.nat(1000),
  /** Whether the edit reaches the log at once. After one that did not, this leaves a gap there. */
  isOnline: fc.boolean(),
});

/** A whole handshake, as the gateway and a provider speak it. */
function sync({ doc }: Sidecar, log: Uint8Array[]) {
  const { coverage, missing } = answerHandshake(log, Y.decodeStateVector(Y.encodeStateVector(doc)));
  log.push(Y.encodeStateAsUpdate(doc, stateVectorOf(coverage)));
  for (const update of missing) Y.applyUpdate(doc, update);
}

const sorted = (sidecar: Sidecar) => sidecar.all().sort((a, b) => a.id.localeCompare(b.id));

test('property: through lost messages, compactions and restores, devices agree and keep all that was written', () => {
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 60 }), (steps) => {
      const devices = Array.from({ length: DEVICES }, (_, index) => {
        const sidecar = new Sidecar();
        sidecar.doc.clientID = index + 1;
        return sidecar;
      });
      const written = new Map<string, { letters: string[]; tags: string[] }>();
      let log: Uint8Array[] = [];
      let backup: Uint8Array[] = [];

      for (const [at, { action, device, choice, isOnline }] of steps.entries()) {
        const sidecar = devices[device]!;
        const send = (update: Uint8Array) => void (isOnline && action !== 'sync' && log.push(update));
        sidecar.doc.on('update', send);
        const chosen = sorted(sidecar)[choice % sidecar.all().length];
        if (action === 'sync') sync(sidecar, log);
        else if (action === 'compact') log = [compactLog(log.slice(0, choice % 8)), ...log.slice(choice % 8)];
        else if (action === 'backUp') backup = [...log];
        else if (action === 'restore') log = [...backup];
        else if (action === 'add' || !chosen) {
          written.set(sidecar.add({ kind: 'highlight', target }, `id${at}`), { letters: [], tags: [] });
        } else if (action === 'type') {
          const letter = String.fromCodePoint(0x4e00 + at);
          const cut = choice % (chosen.note.length + 1);
          sidecar.change(chosen.id, { note: chosen.note.slice(0, cut) + letter + chosen.note.slice(cut) });
          written.get(chosen.id)!.letters.push(letter);
        } else if (action === 'tag') {
          sidecar.change(chosen.id, { tags: [...chosen.tags, `tag${at}`] });
          written.get(chosen.id)!.tags.push(`tag${at}`);
        } else if (action === 'colour') sidecar.change(chosen.id, { color: choice % 2 ? 'blue' : 'yellow' });
        else sidecar.change(chosen.id, { deleted: !chosen.deleted });
        sidecar.doc.off('update', send);
      }

      const newcomer = new Sidecar();
      for (const sidecar of [...devices, ...devices, newcomer]) sync(sidecar, log);
      expect(log.filter((update) => !inspectUpdate(update))).toEqual([]);
      for (const sidecar of devices) expect(sorted(sidecar)).toEqual(sorted(newcomer));
      for (const [id, { letters, tags }] of written) {
        expect([...newcomer.get(id)!.note].sort()).toEqual(letters);
        expect(newcomer.get(id)!.tags.toSorted()).toEqual(tags.toSorted());
      }
    }),
    { seed: 5, numRuns: Number(process.env.POSTIL_FUZZ_RUNS ?? 150) },
  );
});
