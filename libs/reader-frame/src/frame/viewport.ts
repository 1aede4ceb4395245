import { type DomText, firstIndex, type Span } from '@postil/anchoring';
import type { Heading } from '../article-frame.types';
import { tell } from './host';
import { ReadingFocus } from './reading-focus';
import { caretAt, column, elementOf, isRendered } from './measure';
import { findFragment } from './page/outline';
import { throttled } from './scheduling';

const REPORT_EVERY_MS = 150;
export const TOP_GAP_PX = 8;
/** A heading this near the top already names what is on view. */
const HEADING_REACH_PX = 80;

/** What the reader is looking at, and where it last was in the view and on the page. */
interface Pin {
  target: Range | Element;
  viewTop: number;
  pageTop: number;
}

function rangeAt(text: DomText, position: number): Range | undefined {
  const start = Math.min(position, text.text.length - 1);
  return text.toRange({ start, end: start + 2 });
}

function unfold(node: Node): void {
  for (let element: Element | null = elementOf(node); element; element = element.parentElement) {
    if (element instanceof HTMLDetailsElement && !element.querySelector('summary')?.contains(node))
      element.open = true;
    if (element.getAttribute('hidden') === 'until-found') element.removeAttribute('hidden');
  }
}

/** The target itself or, where it is hidden, the nearest thing round it that is not. */
function visiblePart(target: Range | Element): Range | Element {
  if (target.getClientRects().length > 0) return target;
  let element = target instanceof Range ? elementOf(target.startContainer) : target;
  while (!isRendered(element) && element.parentElement) element = element.parentElement;
  return element;
}

/** Scrolls, reports the reading position, and holds it still while the page reflows. */
export class Viewport {
  private readonly focus?: ReadingFocus;
  private pin?: Pin;
  private pinnedScroll = 0;
  private lastPosition = 0;
  private readonly report = throttled(() => {
    tell({ type: 'scroll', position: this.position(), headingId: this.currentHeading() });
  }, REPORT_EVERY_MS);

  constructor(
    private readonly text: DomText,
    private readonly outline: Heading[],
  ) {
    new ResizeObserver(() => this.hold()).observe(document.body);
    addEventListener('scroll', () => {
      if (!this.hold() && scrollY !== this.pinnedScroll)
        this.pinTo(scrollY > 0 ? this.firstOnView() : undefined);
      this.report();
    });
    if (!document.documentElement.hasAttribute('data-postil-scripts'))
      this.focus = new ReadingFocus(() => this.firstOnView()?.startContainer);
    // The first screen scrolls before there is anything to report to.
    if (scrollY > 0) {
      this.pinTo(this.firstOnView());
      this.report();
    }
  }

  /** The offset of the text at the top of the view. */
  position(): number {
    const range = scrollY > 0 ? this.firstOnView() : undefined;
    if (range) this.lastPosition = this.text.offsetOf(range.startContainer, range.startOffset);
    return scrollY > 0 ? this.lastPosition : 0;
  }

  headingsOver(positions: number[]): (string | null)[] {
    const starts = this.outline.flatMap(({ id }) => {
      const heading = document.getElementById(id);
      return heading ? { id, start: this.text.offsetOf(heading, 0) } : [];
    });
    return positions.map(
      (position) => starts[firstIndex(starts.length, (at) => starts[at]!.start > position) - 1]?.id ?? null,
    );
  }

  /** Puts the pinned text back if the page moved under it, and says whether it had. */
  hold(): boolean {
    if (!this.pin || this.pin.target.getClientRects().length === 0) return false;
    const pageTop = this.pin.target.getBoundingClientRect().top + scrollY;
    if (Math.abs(pageTop - this.pin.pageTop) < 1) return false;
    this.pin.pageTop = pageTop;
    scrollTo(0, pageTop - this.pin.viewTop);
    this.pinnedScroll = scrollY;
    return true;
  }

  showPosition(position: number): void {
    this.show(position > 0 ? rangeAt(this.text, position) : undefined, 0);
    this.focus?.comeBack();
  }

  showFragment(fragment: string): void {
    const element = fragment ? findFragment(fragment) : undefined;
    if (element || /^(top)?$/i.test(fragment)) this.show(element, TOP_GAP_PX);
    if (!(element instanceof HTMLElement)) return;
    // `:target` needs a real navigation. This shows which footnote was meant, and moves the Tab order there.
    if (element.matches('li, sup, cite, span:not(.mw-headline)'))
      element.animate({ boxShadow: ['0 0 0 3px var(--postil-link)', '0 0 0 3px transparent'] }, 2000);
    if (!document.hasFocus()) return;
    this.focus?.leave();
    if (!element.matches('a[href], [tabindex]')) element.tabIndex = -1;
    element.focus({ preventScroll: true });
  }

  /** Steps to the next heading, or back to the one above, as seen from the scroll offset `from`. */
  showSection(step: 1 | -1, from = scrollY): void {
    const headings = this.outline.flatMap(({ id }) => {
      const top = document.getElementById(id)?.getClientRects()[0]?.top;
      return top === undefined ? [] : [{ id, top: top + scrollY }];
    });
    // The title is where the page starts, not a section further on.
    const sections = headings.filter(({ top }) => top > HEADING_REACH_PX);
    if (step < 0) return this.showFragment(sections.findLast(({ top }) => top < from)?.id ?? '');
    const next = sections.find(({ top }) => top > from + 2 * TOP_GAP_PX);
    if (next) this.showFragment(next.id);
  }

  /** Leaves the page still if the passage is already well in view. */
  showSpan(span: Span): void {
    const range = this.text.toRange(span);
    if (range) this.showRange(range);
    else this.show(undefined, 0);
  }

  showRange(range: Range): void {
    unfold(range.startContainer);
    const { top, bottom, left, right } = range.getBoundingClientRect();
    if (top > 0 && bottom < innerHeight / 2 && left >= 0 && right <= innerWidth) return;
    elementOf(range.startContainer).scrollIntoView({ block: 'nearest', inline: 'nearest' });
    this.show(range, innerHeight / 4);
  }

  private show(target: Range | Element | undefined, viewTop: number): void {
    if (target) unfold(target instanceof Range ? target.startContainer : target);
    const visible = target && visiblePart(target);
    scrollTo(0, visible ? visible.getBoundingClientRect().top + scrollY - viewTop : 0);
    this.pinTo(visible, viewTop);
  }

  private pinTo(target: Range | Element | undefined, viewTop?: number): void {
    const top = target?.getBoundingClientRect().top ?? 0;
    this.pin = target && { target, viewTop: viewTop ?? top, pageTop: top + scrollY };
    this.pinnedScroll = scrollY;
  }

  private firstOnView(): Range | undefined {
    const { left, right } = column();
    const x = (document.dir === 'rtl' ? right - 2 : left + 2) - scrollX;
    for (let y = TOP_GAP_PX; y < innerHeight; y += 16) {
      const caret = caretAt(x, y);
      if (!(caret?.node instanceof Text) || caret.offset >= caret.node.length) continue;
      const range = new Range();
      range.setStart(caret.node, caret.offset);
      range.setEnd(caret.node, caret.offset + 1);
      const { top, bottom } = range.getBoundingClientRect();
      if (bottom > TOP_GAP_PX && top < innerHeight) return range;
    }
    return undefined;
  }

  private currentHeading(): string | null {
    const isPassed = ({ id }: Heading): boolean =>
      (document.getElementById(id)?.getClientRects()[0]?.top ?? Infinity) <= HEADING_REACH_PX;
    return this.outline.findLast(isPassed)?.id ?? null;
  }
}
