import { moveFocus } from '../move-focus';
import { elementOf } from './measure';

const BLOCKS = 'h1, h2, h3, h4, h5, h6, p, li, dt, dd, td, th, pre, figcaption, div';
const FOCUSED = 'data-postil-focused';
/** When a dialog closes, a screen reader has the whole page to take in again first. */
const PAUSE_MS = 500;
/** The focus may only be passing through, to a link or a panel, and must not be pulled back. */
const PASSING_MS = 250;

function isInViewport(node: Node): boolean {
  const { top, bottom } = elementOf(node).getBoundingClientRect();
  return node !== document.body && bottom > 0 && top < innerHeight;
}

/** The end of the selection, if that is on view. A screen reader keeps its place there. */
export function caretOnView(): Node | undefined {
  const { focusNode } = getSelection()!;
  return focusNode && isInViewport(focusNode) ? focusNode : undefined;
}

function focusableBlock(node: Node | undefined): HTMLElement | null | undefined {
  const element = node && elementOf(node);
  // From the heading of a section that folds, Orca's next line can be outside the article.
  const opening = element?.closest('details[open] > summary')?.parentElement!.querySelector('p');
  const block = opening ?? element?.closest<HTMLElement>(BLOCKS);
  if (!block) return block;
  const added = block.hasAttribute('tabindex') ? [FOCUSED] : [FOCUSED, 'tabindex'];
  for (const name of added) block.setAttribute(name, name === FOCUSED ? '' : '-1');
  block.addEventListener('blur', () => added.forEach((name) => block.removeAttribute(name)), { once: true });
  return block;
}

/**
 * Passes the frame's focus on to the text being read. With the focus on a bare document, Orca says nothing, or
 * spends many seconds on describing the whole article.
 */
export class ReadingFocus {
  private isPointing = false;
  private leftFrom?: Element | null;

  constructor(private readonly firstOnView: () => Node | undefined) {
    addEventListener('pointerdown', () => (this.isPointing = true), true);
    addEventListener('blur', () => (this.isPointing = false));
    const arriveSoon = (): unknown => setTimeout(() => this.arrive(), PASSING_MS);
    addEventListener('focus', arriveSoon);
    arriveSoon();
  }

  /** Before a jump within the page, as to a footnote. */
  leave(): void {
    this.leftFrom = document.activeElement;
  }

  /** After going back, the focus follows the view: to the link that was followed, if it is there. */
  comeBack(): void {
    const { leftFrom } = this;
    if (!document.hasFocus() || document.activeElement === document.body) return;
    const isThere = leftFrom instanceof HTMLAnchorElement && isInViewport(leftFrom);
    (isThere ? leftFrom : focusableBlock(this.firstOnView()))?.focus({ preventScroll: true });
  }

  private arrive(): void {
    if (this.isPointing || !document.hasFocus() || document.activeElement !== document.body) return;
    moveFocus(() => (document.hasFocus() ? focusableBlock(caretOnView() ?? this.firstOnView()) : null), {
      pauseMs: PAUSE_MS,
    });
  }
}
