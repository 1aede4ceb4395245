import type { Annotation, Target } from '@postil/annotations';
import { useEffect } from 'react';
import { t } from '../../i18n';
import { announce, toast } from '../../ui/notify';
import { type Profile, useProfile } from '../session/profile';
import { KIND_NAMES } from './entries';
import { type Fields, opposite, type Outcome, type Step, type StepTest, type Way } from './undo-stack';

export const hasWords = ({ note, tags }: Annotation): boolean => note.trim() !== '' || tags.length > 0;

function describeMany(count: number, { deleted, color }: Fields): string {
  if (deleted) return t('{count, plural, one {# note} other {# notes}} moved to the bin', { count });
  if (deleted === false)
    return t('{count, plural, one {# note} other {# notes}} back from the bin', { count });
  return color
    ? t('Colour changed on {count, plural, one {# note} other {# notes}}', { count })
    : t('Tags changed on {count, plural, one {# note} other {# notes}}', { count });
}

function describe({ annotations, change }: Outcome, { isBulk }: Step): string {
  if (isBulk) return describeMany(annotations.length, change);
  const [first] = annotations;
  const kind = first ? t(KIND_NAMES[first.kind]) : '';
  if (change.deleted) return t('{kind} moved to the bin', { kind });
  if (change.deleted === false) return t('Back from the bin: {kind}', { kind });
  if (change.kind === 'bookmark') return t('Page bookmarked');
  if (change.kind) return t('Bookmark removed. Its note stays on this page.');
  if (change.color) return t('Colour changed');
  if (change.strokes) return t('Drawing changed');
  return change.tags ? t('Tags changed') : t('Moved to another passage');
}

/** A message whose button takes this very step, whatever is done before it is pressed. */
function offer(profile: Profile, text: string, way: Way, step: Step): void {
  // Beside “moved to the bin”, “Redo” would read as “bin it again”.
  const redo = step.after.deleted === false ? t('Restore') : t('Redo');
  toast(text, { label: way === 'undo' ? t('Undo') : redo, run: () => take(profile, way, step) });
}

function tell(profile: Profile, outcome: Outcome, way: Way, step: Step): void {
  // Ink is seen to come and go, and a message would cover the page that is being drawn on.
  if (!step.isBulk && outcome.annotations.every((each) => each.kind === 'drawing' && !hasWords(each)))
    announce(describe(outcome, step));
  else offer(profile, describe(outcome, step), opposite(way), step);
}

export function take(profile: Profile, way: Way, step: Step): void {
  const outcome = profile.undo.take(way, step);
  if (outcome) tell(profile, outcome, way, step);
  else if (step.isBulk) toast(t('No note was changed.'));
  else toast(t('That note has changed since, so it stays as it is.'));
}

/** Says what the user has just done, with a button that undoes it. */
export function offerUndo(profile: Profile, text?: string): void {
  const step = profile.undo.latest;
  if (!step) return;
  const annotations = step.entries.map((entry) => entry.annotation);
  offer(profile, text ?? describe({ annotations, change: step.after }, step), 'undo', step);
}

/** Undoes or redoes the next step of the open article, and says what that did. */
export function takeNext(profile: Profile, way: Way, isWanted?: StepTest): void {
  const step = profile.undo.next(way, isWanted);
  if (step) take(profile, way, step);
  else toast(way === 'undo' ? t('Nothing to undo on this page') : t('Nothing to redo on this page'));
}

/** Files what the user does under this page, for as long as it is open. */
export function useUndoScope(page: Pick<Target, 'work' | 'path'> | undefined): void {
  const { undo } = useProfile();
  const scope = page && `${page.work}/${page.path}`;
  useEffect(() => {
    undo.enter(scope);
    return () => undo.enter(undefined);
  }, [undo, scope]);
}
