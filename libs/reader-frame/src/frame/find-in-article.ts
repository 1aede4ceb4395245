import { type DomText, readDomInSteps, type Span, type Steps } from '@postil/anchoring';
import { FORMULA } from '@postil/maths';
import { Finder } from './finder';
import { createSurface } from './marks/surfaces';
import { inSlices } from './scheduling';
import type { Viewport } from './viewport';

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

/** With `isChanging`, the page's scripts run, and its text is read anew each time. */
export const articleFinder = (first: DomText, viewport: Viewport, isChanging: boolean): Finder =>
  new Finder(async () => {
    const text = isChanging ? await inSlices(readDomInSteps(document.body)) : first;
    return {
      text: text.text,
      hidden: await inSlices(hiddenSpans(text)),
      surface: createSurface(text),
      position: () => viewport.position(),
      show(match) {
        const range = text.toRange(match);
        if (range) viewport.showRange(range);
      },
    };
  }, isChanging);
