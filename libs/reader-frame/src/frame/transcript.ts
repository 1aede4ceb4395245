import type { DomText, Span } from '@postil/anchoring';
import { tell } from './host';
import { SPOKEN } from './marks/looks';
import { createSurface, type Surface } from './marks/surfaces';
import type { Viewport } from './viewport';

/** The words that are being said go back up the view when they pass this share of its height. */
const LOWEST = 0.8;

/** A video's page: shows one language of its transcript at a time, and keeps up with the app's player. */
export class Transcript {
  private readonly sections = [...document.querySelectorAll('[data-transcript]')];
  private readonly surface: Surface;
  private lit?: { range: Range; remove(): void };

  constructor(
    private readonly text: DomText,
    private readonly viewport: Viewport,
  ) {
    this.surface = createSurface(text);
    // Going to a note or a match in another language brings that language out.
    const observer = new MutationObserver((changes) => {
      const opened = changes.find(({ target }) => !(target as Element).hasAttribute('hidden'));
      if (opened) this.show(this.sections.indexOf(opened.target as Element));
      observer.takeRecords();
    });
    for (const section of this.sections) observer.observe(section, { attributeFilter: ['hidden'] });
  }

  /** By default the last that is out: the first one is only there because the page began with it. */
  show(index = this.sections.map((each) => each.hasAttribute('hidden')).lastIndexOf(false)): void {
    this.sections.forEach((section, at) =>
      at === index ? section.removeAttribute('hidden') : section.setAttribute('hidden', 'until-found'),
    );
    if (index >= 0) tell({ type: 'transcript', index });
  }

  /** Unless `isJump`, it leaves the view alone while the reader has scrolled away or is selecting. */
  light(span: Span, isJump: boolean): void {
    const range = this.text.toRange(span);
    if (!range?.getClientRects().length) return;
    const before = this.lit?.range.getBoundingClientRect();
    this.lit?.remove();
    this.lit = { range, remove: this.surface({ ...span, look: SPOKEN }) };
    const isFollowing =
      before && before.bottom > 0 && before.top < innerHeight && getSelection()!.isCollapsed;
    const { top, bottom } = range.getBoundingClientRect();
    if ((isJump || isFollowing) && (top < 0 || bottom > LOWEST * innerHeight)) this.viewport.showRange(range);
  }
}
