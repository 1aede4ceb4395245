import type { Annotation, AnnotationChange, Stroke } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';

export type Fields = Pick<
  AnnotationChange,
  'kind' | 'color' | 'tags' | 'deleted' | 'reattached' | 'linkTo' | 'question' | 'strokes'
>;

/** One action of the user's: the same change to some annotations. */
export interface Step {
  entries: Entry[];
  before: Fields;
  after: Fields;
  /** Where the annotations differed: what one of them had, in place of `before`. */
  beforeOf?(entry: Entry): Fields;
  /** The notes were chosen from a list, so messages count them. */
  isBulk?: boolean;
}

/** What taking a step really did, with the annotations as they stood. */
export interface Outcome {
  annotations: Annotation[];
  change: Fields;
}

export type Way = 'undo' | 'redo';
export type StepTest = (step: Step) => boolean;

const STEPS_KEPT = 200;

export const opposite = (way: Way): Way => (way === 'undo' ? 'redo' : 'undo');

/** The user's own actions in this tab. Typing has the text field's own undo. */
export class UndoStack {
  /** The article that is open. Only what was done in it is on offer, so nothing changes out of sight. */
  private scope?: string;
  private readonly scopes = new WeakMap<Step, string | undefined>();
  /** What each way takes next stands last. */
  private readonly steps: Record<Way, Step[]> = { undo: [], redo: [] };

  get latest(): Step | undefined {
    return this.steps.undo.at(-1);
  }

  enter(scope: string | undefined): void {
    this.scope = scope;
  }

  record(step: Step): void {
    this.scopes.set(step, this.scope);
    this.steps.undo = [...this.steps.undo.slice(1 - STEPS_KEPT), step];
    this.steps.redo = this.steps.redo.filter((other) => this.scopes.get(other) !== this.scope);
  }

  next(way: Way, isWanted: StepTest = () => true): Step | undefined {
    return this.steps[way].findLast((step) => this.scopes.get(step) === this.scope && isWanted(step));
  }

  /** Undefined if the step can change nothing any more. It is then dropped. */
  take(way: Way, step: Step): Outcome | undefined {
    const { entries, before, after, beforeOf = () => before } = step;
    const annotations = inOneUpdate(entries, () =>
      entries.flatMap(
        (entry) =>
          (way === 'undo' ? move(entry, after, beforeOf(entry)) : move(entry, beforeOf(entry), after)) ?? [],
      ),
    );
    for (const each of ['undo', 'redo'] as const)
      this.steps[each] = this.steps[each].filter((other) => other !== step);
    if (annotations.length === 0) return undefined;
    this.steps[opposite(way)].push(step);
    return { annotations, change: way === 'undo' ? before : after };
  }
}

/** Each update is stored, sent and drawn, so a step of a thousand notes makes one for each sidecar. */
function inOneUpdate<T>(entries: Entry[], change: () => T): T {
  const docs = new Set(entries.map(({ layer, sidecar }) => layer.sidecar(sidecar).doc));
  return [...docs].reduce((inner, doc) => () => doc.transact(inner), change)();
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);
const placeKey = (place: Fields['reattached']): unknown =>
  place && [place.path, place.page, place.area, place.time?.start, place.position, place.quote?.exact];

/** Changes only what still stands as `from` has it: another device or person may have been at the note since. */
export function move(
  { layer, sidecar, annotation: { id } }: Entry,
  from: Fields,
  to: Fields,
): Annotation | undefined {
  const now = layer.entry(sidecar, id)?.annotation;
  if (!now || !layer.canWrite(sidecar) || (now.deleted && to.deleted === undefined)) return undefined;
  const change: Fields = {};
  if (to.kind && now.kind === from.kind) change.kind = to.kind;
  if (to.color && now.color === from.color) change.color = to.color;
  if (to.deleted !== undefined && now.deleted === from.deleted) change.deleted = to.deleted;
  if (to.question !== undefined && Boolean(now.question) === from.question) change.question = to.question;
  if (to.reattached !== undefined && isSame(placeKey(now.reattached), placeKey(from.reattached)))
    change.reattached = to.reattached;
  if (to.linkTo && isSame(placeKey(now.linkTo), placeKey(from.linkTo))) change.linkTo = to.linkTo;
  if (to.tags) {
    const kept = now.tags.filter((tag) => to.tags?.includes(tag) || !from.tags?.includes(tag));
    const added = to.tags.filter((tag) => !from.tags?.includes(tag) && !now.tags.includes(tag));
    if (added.length > 0 || kept.length < now.tags.length) change.tags = [...kept, ...added];
  }
  if (to.strokes) {
    const has = (strokes: Stroke[] | undefined, stroke: Stroke): boolean =>
      strokes?.some(
        ({ points }) => points.length === stroke.points.length && isSame(points, stroke.points),
      ) ?? false;
    const kept = now.strokes?.filter((stroke) => !has(from.strokes, stroke)) ?? [];
    const strokes = [...kept, ...to.strokes.filter((stroke) => !has(kept, stroke))];
    if (strokes.length > 0 && strokes.length !== now.strokes?.length) change.strokes = strokes;
  }
  if (Object.keys(change).length === 0) return undefined;
  layer.sidecar(sidecar).change(id, change);
  return now;
}
