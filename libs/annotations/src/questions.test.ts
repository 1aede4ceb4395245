import { questionState } from './questions';

const held = (sidecar, annotation = {}) => ({ sidecar, annotation }) as any;
const said = (sidecar, signal, turn = 0, more = {}) => held(sidecar, { signal, turn, ...more });
const stateAfter = (...signals) => questionState(held('asker'), signals, (sidecar) => sidecar === 'teacher');

test('each other person counts once as having the question', () => {
  const { meToo } = stateAfter(
    ...['ben', 'ben', 'asker', 'cy'].map((name) => said(name, 'me-too')),
    said('dee', 'me-too', 0, { deleted: true }),
    said('eve', 'me-too', 0, { imported: { id: 'urn:postil:x' } }),
  );
  expect(meToo).toEqual(['ben', 'cy']);
});

test.each([
  ['the asker settles it', [said('asker', 'answered')], true],
  ['a teacher does', [said('teacher', 'answered')], true],
  ['a classmate does not', [said('ben', 'answered')], false],
  ['nor can a classmate open it again', [said('teacher', 'answered'), said('ben', 'reopened', 9)], true],
  ['the asker can', [said('teacher', 'answered'), said('asker', 'reopened', 1)], false],
  ['and it can be settled again', [said('asker', 'reopened', 1), said('teacher', 'answered', 2)], true],
  [
    'verdicts that crossed leave it open',
    [said('asker', 'reopened', 2), said('teacher', 'answered', 2)],
    false,
  ],
])('%s', (_, signals, isAnswered) => {
  for (const order of [signals, signals.toReversed()])
    expect(stateAfter(...order).isAnswered).toBe(isAnswered);
});
