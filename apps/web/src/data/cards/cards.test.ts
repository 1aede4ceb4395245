import '../testing/browser';
import { addReview, type Card, daysUntilDue, type Grade, putCard, readCard } from '@postil/annotations';
import { createEmptyCard, fsrs } from 'ts-fsrs';
import * as Y from 'yjs';
import { addAnnotation, deleteForGood } from '../notes/actions';
import { addGroup, privateLayer } from '../notes/layers';
import { WRITABLE } from '../session/writable';
import { enter, groupDetails, leave, newAccount, PAGE, receive, WORK } from '../testing/samples';
import { addCard, changeCard, deleteCard, gradeCard, sourceOf } from './card-actions';
import { nextCard, nextReview } from './schedule';
import { cardsIn } from './use-cards-due';

const WORDS = { question: 'Who makes honey?', blanks: [], answer: 'Bees' };
const DAY = 86_400_000;
const START = new Date(2026, 0, 5, 12).getTime();

async function withCard(account?: any) {
  const profile = await enter(account);
  const note = addAnnotation(profile, privateLayer(profile, WORK), { kind: 'page-note', target: PAGE });
  return { profile, note, card: addCard(profile, note, WORDS) };
}

describe('a card', () => {
  test('from a classmate’s note changes only the private layer', async () => {
    const profile = await enter();
    const group = addGroup(profile, groupDetails());
    await receive(profile, group, [{ id: 'theirs', note: 'Bees' }]);
    const [note] = await profile.workspace.others.read([`${WORK}/Honey`]);
    const card = addCard(profile, note, WORDS);
    gradeCard(profile, card, 3);
    expect([...privateLayer(profile, WORK).cards.keys()]).toEqual([card.id]);
    expect([group.outbox.size, Y.encodeStateAsUpdate(group.own.doc).length]).toEqual([0, 2]);
    expect(profile.workspace.entries()).toEqual([]);
    expect(sourceOf(profile.workspace, card).key).toBe('group/ben/theirs');
  });

  test('outlasts its note, a restart and a guest’s sign-in, with its reviews', async () => {
    const { profile, note, card } = await withCard(null);
    gradeCard(profile, card, 4);
    await deleteForGood(profile, [note]);
    await leave(profile);
    const account = newAccount();
    await leave(await enter(account, true));
    const { workspace } = await enter(account);
    expect(cardsIn(workspace)).toMatchObject([{ ...WORDS, reviews: [{ grade: 4 }] }]);
    expect(sourceOf(workspace, card).key).toBe(`private:${WORK}/${account.id}/${note.annotation.id}`);
  });

  test('is the only copy until the server has its review, and again if the server loses it', async () => {
    const { profile, note, card } = await withCard();
    const { workspace } = profile[WRITABLE];
    const layer = workspace.learn(groupDetails({ kind: 'private' }));
    const confirm = () => layer.confirm(layer.outbox.edits(layer.ownSidecar).map(({ id }) => id));
    await deleteForGood(profile, [note]);
    confirm();
    expect(workspace.holdsOnlyCopy).toBe(false);
    gradeCard(profile, card, 3);
    expect(workspace.holdsOnlyCopy).toBe(true);
    confirm();
    workspace.orphan(layer);
    expect(workspace.holdsOnlyCopy).toBe(true);
  });

  test('can be reworded, and deleting or grading it can be undone', async () => {
    const { profile, card } = await withCard();
    const now = () => cardsIn(profile.workspace);
    changeCard(profile, card, { answer: 'Worker bees' });
    gradeCard(profile, now()[0], 3);
    const [before] = now();
    gradeCard(profile, before, 1)();
    expect(now()).toEqual([before]);
    const undo = deleteCard(profile, before);
    expect(now()).toEqual([]);
    undo();
    expect(now()).toMatchObject([{ answer: 'Worker bees', reviews: before.reviews }]);
  });
});

/** One device's copy of a card. */
function device(from?: Y.Doc) {
  const doc = new Y.Doc();
  const note = { layer: 'layer', id: 'note' };
  if (from) Y.applyUpdate(doc, Y.encodeStateAsUpdate(from));
  else putCard(doc, { ...WORDS, id: 'card', note, place: PAGE, tags: [], created: '', reviews: [] });
  const card = (): Card => readCard(doc, 'card')!;
  let count = 0;
  const grade = (grade: Grade, day: number) => {
    const review = nextReview(card(), grade, START + day * DAY);
    addReview(doc, 'card', { ...review, id: `${doc.clientID}-${count++}` });
    return review.wait / 1440;
  };
  return { doc, card, grade };
}

describe('the schedule', () => {
  test('is that of FSRS', () => {
    const { grade, card } = device();
    let [memory, day] = [createEmptyCard(new Date(START)), 0];
    for (const given of [3, 3, 3, 2, 1, 3, 4, 3] as const) {
      const now = new Date(START + day * DAY);
      memory = fsrs().next(memory, now, given).card;
      expect(grade(given, day)).toBeCloseTo((memory.due.getTime() - now.getTime()) / DAY);
      expect(daysUntilDue(card(), now.getTime())).toBe(memory.scheduled_days);
      day += memory.scheduled_days;
    }
    expect(day).toBeGreaterThan(30);
  });

  test('makes a card due from the morning of its day', () => {
    const { grade, card } = device();
    const morning = START + grade(4, 0) * DAY - DAY * 0.49;
    expect([daysUntilDue(card(), morning - DAY / 10), daysUntilDue(card(), morning)]).toEqual([1, 0]);
  });

  test('keeps the reviews of two offline devices, and the worse one decides', () => {
    const phone = device();
    const day = phone.grade(4, 0);
    const laptop = device(phone.doc);
    phone.grade(1, day);
    laptop.grade(4, day + 1);
    Y.applyUpdate(phone.doc, Y.encodeStateAsUpdate(laptop.doc));
    Y.applyUpdate(laptop.doc, Y.encodeStateAsUpdate(phone.doc));
    expect(phone.card()).toEqual(laptop.card());
    expect(phone.card().reviews.map(({ grade }) => grade)).toEqual([4, 4, 1]);
    expect(daysUntilDue(laptop.card(), START + (day + 1) * DAY)).toBe(0);
  });

  test.each([200, -20_000])('loses no card to a clock that was %i days off', (error) => {
    const [wrong, right] = [device(), device()];
    wrong.grade(4, error);
    expect(daysUntilDue(wrong.card(), START)).toBe(0);
    const onTime = right.grade(3, right.grade(4, 0));
    expect(wrong.grade(3, 0)).toBeLessThan(2 * onTime);
    expect(daysUntilDue(wrong.card(), START)).toBeGreaterThan(0);
  });

  test('shows a missed card again after the others, or when its minute is up', () => {
    const [missed, fresh] = [device(), device()];
    missed.grade(1, 0);
    const due = [missed.card(), fresh.card()];
    expect([nextCard(due, START), nextCard(due, START + 61_000)]).toEqual([due[1], due[0]]);
    expect(nextCard([due[0]], START)).toBe(due[0]);
  });
});
