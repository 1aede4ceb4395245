import type { LinkPreview } from '../article-frame.types';
import { FOOTNOTE_LINK } from './footnotes';
import { tell } from './host';
import type { Origin } from './page/files';
import { LINK_TARGET } from './page/sanitize';

const PAUSE_MS = 500;
/** A finger that drifts further than this is scrolling. */
const FINGER_SLOP_PX = 10;

const linkAt = (target: EventTarget | null): Element | undefined =>
  (target instanceof Element && target.closest(`[${LINK_TARGET}]:not(${FOOTNOTE_LINK})`)) || undefined;

/** Reports the link that the mouse or the focus rests on, or that a finger holds. */
export function watchLinkPreviews(origin: Origin): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let shown: LinkPreview['input'] | undefined;
  let finger: { x: number; y: number } | undefined;

  const end = (): void => {
    clearTimeout(timer);
    if (shown) tell({ type: 'preview', link: null });
    shown = undefined;
  };
  const begin = (link: Element | undefined, input: LinkPreview['input']): void => {
    end();
    if (!link || document.documentElement.hasAttribute('data-postil-drawing')) return;
    timer = setTimeout(() => {
      if (input === 'touch') getSelection()!.removeAllRanges();
      else if (!getSelection()!.isCollapsed) return;
      const { top, bottom, left, right } = link.getBoundingClientRect();
      const reference = { ...origin, href: link.getAttribute(LINK_TARGET)! };
      shown = input;
      tell({ type: 'preview', link: { reference, rect: { top, bottom, left, right }, input } });
    }, PAUSE_MS);
  };

  addEventListener('pointerover', ({ pointerType, target, relatedTarget, buttons }) => {
    const link = linkAt(target);
    if (pointerType === 'mouse' && buttons === 0 && link && link !== linkAt(relatedTarget))
      begin(link, 'mouse');
  });
  addEventListener('pointerout', ({ pointerType, target, relatedTarget }) => {
    if (pointerType === 'mouse' && linkAt(target) && linkAt(target) !== linkAt(relatedTarget)) end();
  });
  // Not on any focus: a screen reader gives that to links as it reads, and the preview would talk over the text.
  addEventListener('keyup', ({ key, target }) => {
    if (key === 'Tab') begin(linkAt(target), 'keyboard');
  });
  addEventListener('focusout', () => shown !== 'touch' && !finger && end());

  addEventListener('pointerdown', ({ pointerType, isPrimary, target, clientX: x, clientY: y }) => {
    finger = pointerType === 'mouse' ? undefined : { x, y };
    begin(finger && isPrimary ? linkAt(target) : undefined, 'touch');
  });
  const lift = (): void => {
    if (finger) clearTimeout(timer);
    finger = undefined;
  };
  addEventListener('pointermove', ({ clientX, clientY }) => {
    if (finger && Math.hypot(clientX - finger.x, clientY - finger.y) > FINGER_SLOP_PX) lift();
  });
  addEventListener('pointerup', lift);
  addEventListener('pointercancel', lift);
  // The browser's menu for a held link would offer an address that means nothing outside the frame.
  addEventListener('contextmenu', (event) => {
    if ((finger || shown === 'touch') && linkAt(event.target)) event.preventDefault();
  });
  // Lifting the finger after a hold must not follow the link as well.
  addEventListener('touchend', (event) => shown === 'touch' && event.cancelable && event.preventDefault());
  addEventListener('scroll', () => shown && end(), true);
}
