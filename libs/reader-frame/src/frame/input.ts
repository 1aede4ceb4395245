import { readKeyPress } from '../key-press';
import type { Caret } from './caret';
import { tell } from './host';
import { countedAt } from './marks/margin';
import type { MarkBoard } from './marks/mark-board';
import type { Origin } from './page/files';
import { LINK_TARGET } from './page/sanitize';

const CONTROLS = 'a[href], area, button, input, select, textarea, label, summary, audio, video';
const TYPING = 'input, select, textarea, audio, video, [contenteditable]';
const BROWSER_KEYS = /^(Shift|Control|Alt|Meta|Tab|Arrow\w+|Page\w+|Home|End| )$/;

const closest = (event: Event, selector: string): Element | undefined =>
  event.composedPath().find((node): node is Element => node instanceof Element && node.matches(selector));

/** The frame never follows a link: it reports it. */
export function watchLinks(origin: Origin): void {
  const follow = (event: MouseEvent): void => {
    const link = closest(event, 'a[href], area[href]');
    if (!link || event.button > 1 || event.defaultPrevented) return;
    event.preventDefault();
    const href = link.getAttribute(LINK_TARGET);
    // A bare `#` is a button for a script. Focus opens the menu that it stands for.
    if (href === null) return (link as HTMLElement).focus();
    const newTab = event.button === 1 || event.ctrlKey || event.metaKey;
    tell({ type: 'follow', reference: { ...origin, href }, newTab });
  };
  addEventListener('click', follow);
  addEventListener('auxclick', follow);
  // Dragging from a link selects its words instead of carrying its address away.
  addEventListener('dragstart', (event) => event.preventDefault());
}

export function watchTaps(marks: Pick<MarkBoard, 'marksAt'>): void {
  addEventListener('click', (event) => {
    if (closest(event, '[data-postil-download]')) return tell({ type: 'download' });
    const counted = countedAt(event);
    if (counted) return tell({ type: 'markTap', ids: counted });
    if (closest(event, CONTROLS) || !getSelection()!.isCollapsed) return;
    tell({ type: 'markTap', ids: marks.marksAt({ x: event.clientX, y: event.clientY }) });
  });
}

export function watchKeys(caret: Caret): void {
  addEventListener('keydown', (event) => {
    const press = readKeyPress(event);
    const { key, alt } = press;
    if (event.isComposing || (closest(event, TYPING) && key !== 'Escape')) return;
    if (caret.press(event)) return event.preventDefault();
    const isForBrowser = BROWSER_KEYS.test(key) && !(alt && key.startsWith('Arrow'));
    // A screen reader leaves the focus on the last link that it passed, even once other words are selected.
    const isForSelection = key === 'Enter' && !getSelection()!.isCollapsed && closest(event, 'a, summary');
    if (isForSelection) event.preventDefault();
    else if (isForBrowser || (key === 'Enter' && closest(event, CONTROLS))) return;
    // The app's command palette, which the browser would otherwise take for its own search.
    if (press.ctrl && key === 'k') event.preventDefault();
    tell({ type: 'key', press });
  });
}
