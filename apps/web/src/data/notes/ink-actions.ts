import type { Stroke, Target } from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import type { Profile } from '../session/profile';
import { addAnnotation, moveToBin, record } from './actions';
import { move, type Step } from './undo-stack';

/** Each stroke writes its whole drawing again, so one with more numbers than this goes on in another annotation. */
const MOST_NUMBERS = 6000;

function perform({ undo }: Profile, step: Step): void {
  for (const entry of step.entries) move(entry, step.beforeOf?.(entry) ?? step.before, step.after);
  record(undo, step);
}

/** Returns the drawing that now holds it. `latest` is the one that holds the stroke before. */
export function addStroke(
  profile: Profile,
  layer: LayerReplica,
  target: Target,
  stroke: Stroke,
  latest: Entry | undefined,
): Entry {
  const now =
    stroke.continues && latest?.layer === layer && layer.entry(latest.sidecar, latest.annotation.id);
  const { strokes = [], deleted, reattached } = now ? now.annotation : {};
  const numbers = strokes.reduce((sum, { points }) => sum + points.length, 0);
  if (!now || deleted || reattached || numbers > MOST_NUMBERS)
    return addAnnotation(profile, layer, { kind: 'drawing', target, color: stroke.color, strokes: [stroke] });
  perform(profile, { entries: [now], before: { strokes: [] }, after: { strokes: [stroke] } });
  return now;
}

/** Each stroke is named by its drawing's key and its place there. A drawing that loses them all goes to the bin. */
export function eraseStrokes(profile: Profile, erased: [key: string, at: number][]): void {
  const strokesOf = ({ key, annotation: { strokes = [] } }: Entry): Stroke[] =>
    strokes.filter((_, at) => erased.some((each) => each[0] === key && each[1] === at));
  const touched = profile.workspace
    .entries()
    .filter((entry) => strokesOf(entry).length > 0 && entry.layer.canWrite(entry.sidecar));
  const whole = touched.filter((entry) => strokesOf(entry).length === entry.annotation.strokes!.length);
  const entries = touched.filter((entry) => !whole.includes(entry));
  const beforeOf = (entry: Entry): Step['before'] => ({ strokes: strokesOf(entry) });
  if (entries.length > 0)
    perform(profile, { entries, before: { strokes: [] }, beforeOf, after: { strokes: [] } });
  if (whole.length > 0) moveToBin(profile, whole, { quietly: true });
}
