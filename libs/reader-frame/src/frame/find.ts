import { type DomText, firstIndex, readDomInSteps, type Span, type Steps } from '@postil/anchoring';
import { FORMULA } from '@postil/maths';
import { chooseMatch } from '../choose-match';
import { type FindableText, foldForFind, matchesInSteps } from '../find-matches';
import type { FindRequest, FindResult } from '../find.types';
import { CURRENT_FOUND, FOUND } from './marks/looks';
import { createSurface, type Surface } from './marks/surfaces';
import { inSlices, throttled } from './scheduling';
import type { Viewport } from './viewport';

/** Of the matches before and after the top of the view, this many are lit: more than a screen can hold. */
const LIT = { before: 300, after: 900 };
const RELIGHT_MS = 100;
const ELEMENTS_PER_STEP = 200;

/** What is in a folded section is not hidden: going to it opens the section. */
function isHidden(element: Element): boolean {
  if (element.shadowRoot && element.hasAttribute(FORMULA)) return true;
  const { display, visibility, opacity, position, clip, clipPath } = getComputedStyle(element);
  if (display === 'none') return element.getAttribute('hidden') !== 'until-found';
  // Words for screen readers alone are clipped to nothing.
  const isClipped =
    position === 'absolute' && (clip !== 'auto' || clipPath !== 'none') && element.clientWidth <= 1;
  return visibility !== 'visible' || opacity === '0' || isClipped;
}

function* hiddenSpans(text: DomText): Steps<Span[]> {
  const spans: Span[] = [];
  let element = document.body.firstElementChild;
  for (let visited = 1; element; visited++) {
    if (visited % ELEMENTS_PER_STEP === 0) yield;
    const hidden = isHidden(element);
    const span = hidden && text.spanOf(element);
    if (span) spans.push(span);
    let next = hidden ? null : element.firstElementChild;
    for (; !next && element && element !== document.body; element = element.parentElement)
      next = element.nextElementSibling;
    element = next;
  }
  return spans;
}

/** Finds words in the page, and lights them. */
export class Finder {
  private findable?: FindableText;
  private surface?: Surface;
  private query = '';
  private matches: Span[] = [];
  private current = -1;
  private lit = new Map<string, () => void>();

  /** With `isChanging`, the page's scripts run, and its text is read anew each time. */
  constructor(
    private text: DomText,
    private readonly viewport: Viewport,
    private readonly isChanging: boolean,
  ) {
    addEventListener(
      'scroll',
      throttled(() => this.matches.length > LIT.before && this.light(this.viewport.position()), RELIGHT_MS),
    );
  }

  async find({ current, stay, ...query }: FindRequest): Promise<FindResult> {
    if (query.terms.length === 0 || this.isChanging) this.forget();
    if (query.terms.length > 0 && this.query !== JSON.stringify(query)) {
      if (this.isChanging) this.text = await inSlices(readDomInSteps(document.body));
      this.findable ??= await inSlices(foldForFind(this.text.text, await inSlices(hiddenSpans(this.text))));
      this.matches = await inSlices(matchesInSteps(this.findable, query));
      this.query = JSON.stringify(query);
    }
    const position = this.viewport.position();
    const result = chooseMatch(this.text.text, this.matches, current, position);
    this.current = result.current;
    const match = this.matches[result.current];
    const range = match && !stay && this.text.toRange(match);
    if (range) this.viewport.showRange(range);
    this.light(range ? match.start : position);
    return result;
  }

  private forget(): void {
    [this.findable, this.query, this.matches] = [undefined, '', []];
    this.light(0);
    if (this.isChanging) this.surface = undefined;
  }

  private light(position: number): void {
    const { matches, lit: stale } = this;
    const top = firstIndex(matches.length, (i) => matches[i]!.start >= position);
    this.lit = new Map();
    for (let i = Math.max(0, top - LIT.before); i < Math.min(matches.length, top + LIT.after); i++) {
      const daub = { ...matches[i]!, look: i === this.current ? CURRENT_FOUND : FOUND };
      const key = `${daub.look.name} ${daub.start} ${daub.end}`;
      this.lit.set(key, stale.get(key) ?? (this.surface ??= createSurface(this.text))(daub));
      stale.delete(key);
    }
    for (const putOut of stale.values()) putOut();
  }
}
