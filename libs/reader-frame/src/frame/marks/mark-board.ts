import type { Span, Steps, TextNodes } from '@postil/anchoring';
import { FORMULA, type FormulaPlaces } from '@postil/maths';
import type { Mark } from '../../article-frame.types';
import { distanceTo, type Point } from '../geometry';
import type { InkLayer } from '../ink/ink-layer';
import { caretAt, linesOf } from '../measure';
import { inSlices } from '../scheduling';
import { patchesFor, lengthOf, looksOf, type PlacedMark } from './painters';
import type { Surface } from './surfaces';

const TAP_SLACK_PX = 4;

/** Undefined for a mark that is not to be painted. */
export type FindMark = (mark: Mark) => Span | undefined;

/** The marks of the page: where each one is, and what is painted for them. */
export class MarkBoard {
  private readonly placed = new Map<string, PlacedMark>();
  private painted = new Map<string, () => void>();
  private activeId: string | null = null;
  private filteredOut = new Set<string>();

  constructor(
    private readonly text: TextNodes,
    private readonly surface: Surface,
    private readonly ink: InkLayer,
    private readonly formulas?: FormulaPlaces,
  ) {}

  /** Places and paints what changed, and returns where each changed mark begins. */
  async update(changed: Mark[], removed: string[], find: FindMark): Promise<[string, number | null][]> {
    for (const id of removed) this.placed.delete(id);
    await inSlices(this.placeAll(changed, find));
    await inSlices(this.paint());
    return changed.map(({ id }) => [id, this.spanOf(id)?.start ?? null]);
  }

  async setActive(id: string | null): Promise<void> {
    this.activeId = id;
    await inSlices(this.paint());
  }

  async setFilteredOut(ids: string[]): Promise<void> {
    if (ids.length === this.filteredOut.size && ids.every((id) => this.filteredOut.has(id))) return;
    this.filteredOut = new Set(ids);
    await inSlices(this.paint());
  }

  all(): PlacedMark[] {
    return [...this.placed.values()];
  }

  spanOf(id: string): Span | undefined {
    return this.placed.get(id)?.span;
  }

  /** The marks at a point of the viewport, shortest first. */
  marksAt({ x, y }: Point): string[] {
    const { text } = this;
    const point = { x: x + scrollX, y: y + scrollY };
    const caret = caretAt(x, y);
    const offset = caret ? text.offsetOf(caret.node, caret.offset) : -1;
    const drawings = this.ink.drawingsAt(point);
    const formula = document.elementFromPoint(x, y)?.closest(`[${FORMULA}]`);
    const isHit = ({ mark, span }: PlacedMark): boolean => {
      if (formula) return looksOf(mark).length > 0 && !!this.formulas?.within(span).includes(formula);
      if (offset < span.start || offset > span.end || looksOf(mark).length === 0) return false;
      const range = text.toRange(span);
      return !!range && linesOf(range).some((line) => distanceTo(line, point) <= TAP_SLACK_PX);
    };
    return this.shown()
      .filter((placed) => drawings.includes(placed.mark) || isHit(placed))
      .sort((a, b) => lengthOf(a.span) - lengthOf(b.span))
      .map(({ mark }) => mark.id);
  }

  private shown(): PlacedMark[] {
    return this.all().filter(({ mark }) => !this.filteredOut.has(mark.id));
  }

  private *placeAll(marks: Mark[], find: FindMark): Steps<void> {
    for (const mark of marks) {
      const span = find(mark);
      if (span) this.placed.set(mark.id, { mark, span });
      else this.placed.delete(mark.id);
      yield;
    }
  }

  /** Touches only the stretches whose look has changed. */
  private *paint(): Steps<void> {
    const marks = this.shown();
    const stale = this.painted;
    this.painted = new Map();
    for (const patch of patchesFor(marks, this.activeId)) {
      const key = `${patch.look.name} ${patch.start} ${patch.end}`;
      if (!this.painted.has(key)) this.painted.set(key, stale.get(key) ?? this.surface(patch));
      stale.delete(key);
      yield;
    }
    for (const remove of stale.values()) remove();
    yield* this.ink.show(
      marks.filter(({ mark }) => mark.strokes?.length),
      this.activeId,
    );
  }
}
