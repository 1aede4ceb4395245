import { authorsOf, type Senders, Sidecar, spansOf, wordsOf } from '@postil/annotations';
import fc from 'fast-check';
import * as Y from 'yjs';
import { compactLog } from '../updates/documents';
import { inspectUpdate } from '../updates/inspect-update';
import { encodeDeletions } from '@postil/sync-protocol';
import { restoreRevision } from './restore-revision';
import type { NewRevision } from './note-version';
import { type LoggedUpdate, reviewCommons, SITTING_MS } from './review';

const target = { work: 'w', path: 'p' };

/** A commons with its log, reviewed and compacted as the server does it. */
class Commons {
  readonly sidecar = new Sidecar();
  revisions: NewRevision[] = [];
  withdrawn: object[] = [];
  senders: Senders = {};
  now = 0;
  log: Uint8Array[] = [];
  private fresh: LoggedUpdate[] = [];
  private waitingFrom = '';

  as<T>(sender: string, change: (sidecar: Sidecar) => T): T {
    const { doc } = this.sidecar;
    doc.clientID = sender.charCodeAt(0);
    const record = (update: Uint8Array) => this.receive(sender, update);
    doc.on('update', record);
    const result = change(this.sidecar);
    doc.off('update', record);
    return result;
  }

  receive(sender: string, update: Uint8Array) {
    this.fresh.push({ sender, update, seq: 1, at: this.now });
  }

  begin(sender: string, note: string) {
    return this.as(sender, (sidecar) => sidecar.add({ kind: 'page-note', target, note }));
  }

  review() {
    const { log, fresh, senders, waitingFrom } = this;
    const recent = this.revisions.map((revision) => ({ ...revision, noteId: revision.annotation.id }));
    const review = reviewCommons({ reviewed: log, fresh, senders, waitingFrom, recent });
    this.revisions.push(...review.revisions);
    this.withdrawn.push(...review.withdrawn);
    this.waitingFrom = review.waitingFrom;
    this.log = [compactLog([...log, ...fresh.splice(0).map(({ update }) => update)])];
    return this.revisions.map(({ annotation, changedBy }) => [annotation.note, changedBy]);
  }
}

test('one’s own edits and purges leave no history, nor does adding before or after another’s words', () => {
  const commons = new Commons();
  const [own, shared] = [commons.begin('ada', 'one'), commons.begin('ada', 'two')];
  commons.as('bob', (sidecar) => sidecar.change(shared, { note: 'two, three', tags: ['x'], color: 'pink' }));
  commons.as('ada', (sidecar) => sidecar.change(own, { note: 'uno' }));
  commons.as('bob', (sidecar) => sidecar.noteText(shared)!.insert(0, 'zero, '));
  commons.as('ada', (sidecar) => sidecar.purge(own));
  commons.as('bob', (sidecar) => sidecar.change(shared, { note: 'zero, two', tags: [], deleted: true }));
  expect(commons.review()).toEqual([]);
  expect(commons.withdrawn).toEqual([{ noteId: own, userId: 'ada' }]);
});

const entryOf = (sidecar: Sidecar, id: string) => sidecar.doc.getMap<Y.Map<unknown>>('annotations').get(id)!;

test.each<[string, (sidecar: Sidecar, id: string) => void]>([
  ['writing into the middle', (sidecar, id) => sidecar.noteText(id)!.insert(3, 'never ')],
  ['a new text object', (sidecar, id) => entryOf(sidecar, id).set('note', new Y.Text('It floods'))],
  ['a text that is no text', (sidecar, id) => entryOf(sidecar, id).set('note', 7)],
  ['a new note under its id', (sidecar, id) => sidecar.add({ kind: 'page-note', target, note: 'Mine' }, id)],
  ['a kind that nobody shows', (sidecar, id) => entryOf(sidecar, id).set('kind', 'none')],
  ['another page', (sidecar, id) => entryOf(sidecar, id).set('target', { work: 'w', path: 'far away' })],
])('%s can be undone', (_name, spoil) => {
  const commons = new Commons();
  const id = commons.begin('ada', 'It floods');
  const before = commons.sidecar.get(id);
  commons.as('bob', (sidecar) => spoil(sidecar, id));
  expect(commons.review()).toEqual([['It floods', 'bob']]);

  const { log, senders } = commons;
  const { update, credits } = restoreRevision({ log, senders, wanted: commons.revisions[0] })!;
  const after = Sidecar.load([...log, update]);
  const known = { ...senders, ...credits };
  expect(after.get(id)).toEqual({ ...before, modified: expect.any(String) });
  expect(authorsOf(spansOf(after.doc, id)!, known)).toEqual({
    startedBy: 'ada',
    writers: ['ada'],
    isComplete: true,
  });
  expect(
    restoreRevision({ log: [...log, update], senders: known, wanted: commons.revisions[0] }),
  ).toBeUndefined();
});

test('deleting key by key is one revision for each sitting, while the other goes on typing', () => {
  const commons = new Commons();
  const id = commons.begin('ada', 'abcdef');
  for (const pause of [0, 0, 0, SITTING_MS]) {
    commons.now += pause;
    commons.as('bob', (sidecar) => sidecar.noteText(id)!.delete(0, 1));
    commons.as('ada', (sidecar) => sidecar.change(id, { note: `${sidecar.get(id)!.note}!` }));
    commons.review();
  }
  expect(commons.review()).toEqual([
    ['abcdef', 'bob'],
    ['def!!!', 'bob'],
  ]);
});

test('a deletion sent ahead of the words that it deletes is its sender’s act', () => {
  const commons = new Commons();
  const id = commons.begin('ada', 'Now');
  commons.review();
  const guess = Sidecar.load(commons.log);
  guess.doc.clientID = 'a'.charCodeAt(0);
  guess.noteText(id)!.insert(3, '......');
  guess.doc.on('update', (update: Uint8Array) => commons.receive('bob', update));
  guess.noteText(id)!.delete(3, 6);
  commons.review();
  commons.as('ada', (sidecar) => sidecar.noteText(id)!.insert(3, ' later'));
  expect(commons.review()).toEqual([['Now later', 'bob']]);
});

test('no update that the gateway takes can stop a review', () => {
  const attempt = (spoil: (commons: Commons, id: string) => Uint8Array) => {
    const commons = new Commons();
    const [id, other] = [commons.begin('ada', 'kept'), commons.begin('bob', 'his own')];
    commons.review();
    const update = spoil(commons, other);
    if (!inspectUpdate(update)) return;
    const fresh = [update, changeOf(commons.log, (sidecar) => sidecar.purge(id))];
    const { revisions } = reviewCommons({
      reviewed: commons.log,
      fresh: fresh.map((update, seq) => ({ sender: 'bob', update, seq, at: seq * SITTING_MS })),
      senders: commons.senders,
      waitingFrom: '',
      recent: [],
    });
    expect(revisions.map(({ annotation }) => annotation.note)).toContain('kept');
  };
  const changeOf = (log: Uint8Array[], change: (sidecar: Sidecar) => void) => {
    const sidecar = Sidecar.load(log);
    sidecar.doc.clientID = 'b'.charCodeAt(0);
    const before = Y.encodeStateVector(sidecar.doc);
    change(sidecar);
    return Y.encodeStateAsUpdate(sidecar.doc, before);
  };

  attempt(({ log }) => {
    const nested = changeOf(log, (sidecar) =>
      sidecar.doc.transact(() => {
        let map = sidecar.doc.getMap<Y.Map<any>>('deep');
        for (let depth = 0; depth < 20_000; depth++) map = map.set('in', new Y.Map());
      }),
    );
    const top = Y.decodeUpdate(nested).structs[0].id;
    const deletions = Y.createDeleteSet();
    deletions.clients.set(top.client, [{ clock: top.clock, len: 1 }]);
    return Y.mergeUpdates([nested, encodeDeletions(deletions)]);
  });
  const flips = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(flips, (bytes) =>
    attempt(({ log }, id) => {
      const update = changeOf(log, (sidecar) =>
        sidecar.change(id, { note: 'his new', tags: ['a'] }, 'today'),
      );
      for (const [at, byte] of bytes) update[at % update.length] = byte;
      return update;
    }),
  );
  fc.assert(property, { seed: 18, numRuns: 200 });
});

test('notes from before senders were recorded go to the only writer, or to the writer that they name', () => {
  const made = (startedBy?: string) => {
    const sidecar = new Sidecar();
    sidecar.add({ kind: 'page-note', target, note: 'old', startedBy });
    return Y.encodeStateAsUpdate(sidecar.doc);
  };
  const log = [made('Ada'), made('Teacher'), made()];
  const startersWith = (...names: string[]) => {
    const writers = names.map((username) => ({ id: username.toLowerCase(), username }));
    const task = { reviewed: [], fresh: [], senders: {}, waitingFrom: '', recent: [] };
    const { senders } = reviewCommons({ ...task, earlier: { log, upTo: 3, writers } });
    const sidecar = Sidecar.load(log);
    return sidecar.all().map(({ id }) => authorsOf(spansOf(sidecar.doc, id)!, senders).startedBy);
  };
  expect(startersWith('Bob')).toEqual(['bob', 'bob', 'bob']);
  expect(startersWith('Ada', 'Bob')).toEqual(['ada', '', '']);
});

test('every letter is credited to its typist, and one that another deleted is in a revision', () => {
  const step = fc.record({
    who: fc.constantFrom('ada', 'bob', 'cy'),
    at: fc.nat(30),
    deletes: fc.nat(4),
    adds: fc.nat(4),
    reviews: fc.boolean(),
  });
  const property = fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
    const commons = new Commons();
    const id = commons.begin('ada', '');
    const typists = new Map<string, string>();
    const destroyed: [letter: string, by: string][] = [];
    for (const { who, at, deletes, adds, reviews } of steps) {
      commons.as(who, (sidecar) => {
        const text = sidecar.noteText(id)!;
        const index = Math.min(at, text.length);
        const gone = text.toString().slice(index, index + deletes);
        for (const letter of gone) if (typists.get(letter) !== who) destroyed.push([letter, who]);
        text.delete(index, gone.length);
        for (let count = 0; count < adds; count++) {
          const letter = String.fromCharCode(0x4e00 + typists.size);
          typists.set(letter, who);
          text.insert(index + count, letter);
        }
      });
      if (reviews) commons.review();
    }
    const kept = commons.review();
    for (const [letter, by] of destroyed)
      expect(kept.some(([note, changedBy]) => note.includes(letter) && changedBy === by)).toBe(true);
    const stored = Sidecar.load(commons.log);
    for (const { words, by } of wordsOf(stored.get(id)!.note, spansOf(stored.doc, id)!, commons.senders))
      expect([...words].map((letter) => typists.get(letter))).toEqual([...words].map(() => by));
  });
  fc.assert(property, { seed: 18, numRuns: 150 });
});
