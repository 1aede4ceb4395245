import { type QuestionSignal, type QuestionState, questionState } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import type { Profile } from '../session/profile';
import { replyDraft } from './actions';
import type { PageNote } from './page-notes';
import { personIn } from './people';

/** A note with all that answers it. To make a note a question, change its `question`. */
export type Thread = Pick<PageNote, 'entry' | 'replies' | 'signals'>;

/** A group note is everyone's question. */
const settles = ({ layer, sidecar: asker }: Entry, sidecar: string): boolean =>
  sidecar === asker || asker === COMMONS || Boolean(personIn(layer, sidecar)?.moderates);

export const stateOf = ({ entry, signals }: Thread): QuestionState<Entry> =>
  questionState(entry, signals, (sidecar) => settles(entry, sidecar));

export const isOpenQuestion = (thread: Thread): boolean =>
  Boolean(thread.entry.annotation.question) && !stateOf(thread).isAnswered;

/** Its author and those who said "me too", by sidecar. */
export const askersOf = (thread: Thread): string[] => [thread.entry.sidecar, ...stateOf(thread).meToo];

/** Everyone who waits for an answer to it. */
export const waitingOn = (thread: Thread): string[] => (isOpenQuestion(thread) ? askersOf(thread) : []);

/** In a private layer there is nobody to ask. */
export const mayBeQuestion = ({ layer, sidecar, annotation: { kind, question } }: Entry): boolean =>
  layer.canWrite(sidecar) && (question || (!layer.isPrivate && kind !== 'reply' && kind !== 'bookmark'));

export const maySayMeToo = ({ layer, sidecar }: Entry): boolean =>
  sidecar !== layer.ownSidecar &&
  layer.canWrite(layer.ownSidecar) &&
  !personIn(layer, layer.ownSidecar)?.isTeacher;

export const maySettle = (question: Entry): boolean =>
  settles(question, question.layer.ownSidecar) && question.layer.canWrite(question.layer.ownSidecar);

// Pressing the button again takes each of these back, so they are not steps to undo.

function signal({ workspace }: Profile, { entry, replies, signals }: Thread, said: QuestionSignal): void {
  const draft = replyDraft(entry, [...replies, ...signals]);
  entry.layer.sidecar(workspace.ownSidecar).add({ ...draft, signal: said });
}

export function setMeToo(profile: Profile, thread: Thread, isOn: boolean): void {
  const { layer } = thread.entry;
  // Two of the user's devices may each have said it.
  const said = thread.signals.filter(
    ({ sidecar, annotation }) => sidecar === layer.ownSidecar && annotation.signal === 'me-too',
  );
  if (!isOn)
    for (const { sidecar, annotation } of said)
      layer.sidecar(sidecar).change(annotation.id, { deleted: true });
  else if (said.length === 0) signal(profile, thread, 'me-too');
}

export const setAnswered = (profile: Profile, thread: Thread, isAnswered: boolean): void =>
  signal(profile, thread, isAnswered ? 'answered' : 'reopened');
