import type { TextNodes } from '@postil/anchoring';
import { caretOnView } from './reading-focus';
import { addToLayer } from './layer';
import { elementOf, onLayoutChange, onPage } from './measure';

const SCROLL_MARGIN_PX = 60;

/** For each key: its direction, its step, and its step with Control or Option. */
const MOVES: Record<string, [string, string, string]> = {
  ArrowLeft: ['left', 'character', 'word'],
  ArrowRight: ['right', 'character', 'word'],
  ArrowUp: ['backward', 'line', 'paragraph'],
  ArrowDown: ['forward', 'line', 'paragraph'],
  Home: ['backward', 'lineboundary', 'documentboundary'],
  End: ['forward', 'lineboundary', 'documentboundary'],
};

/** Selection by keyboard. Browsers show a caret only in editable text, so this draws its own. */
export class Caret {
  private readonly bar = addToLayer(document.createElement('div'));
  private isOn = false;
  private wasMoved = false;

  constructor(private readonly text: TextNodes) {
    onLayoutChange(() => this.draw());
    document.addEventListener('selectionchange', () => this.draw());
    addEventListener('pointerdown', () => this.stop());
  }

  start(position: number): void {
    const range = this.text.toRange({ start: position, end: Infinity });
    if (range && getSelection()!.isCollapsed && !caretOnView())
      getSelection()!.collapse(range.startContainer, range.startOffset);
    this.isOn = true;
    this.draw();
  }

  /** Clears the selection. The caret stays where it ended, so that the reader can go on from there. */
  deselect(): void {
    const selection = getSelection()!;
    if ((this.isOn || this.wasMoved) && selection.focusNode)
      selection.collapse(selection.focusNode, selection.focusOffset);
    else selection.removeAllRanges();
  }

  /** Whether the key was the caret's to use. */
  press({ key, shiftKey, ctrlKey, altKey }: KeyboardEvent): boolean {
    const selection = getSelection()!;
    // Orca moves the browser's hidden caret but leaves selecting to the browser, which will not start from there.
    const extendsCaret = shiftKey && key in MOVES && caretOnView();
    if (!(this.isOn || extendsCaret) || !selection.focusNode) return false;
    if (key === 'Escape') this.stop();
    const link = key === 'Enter' && selection.isCollapsed && elementOf(selection.focusNode).closest('a');
    if (link) link.click();
    const move = MOVES[key];
    if (!move) return !!link;
    this.wasMoved = true;
    selection.modify(shiftKey ? 'extend' : 'move', move[0], move[ctrlKey || altKey ? 2 : 1]);
    const rect = this.rect();
    if (rect)
      scrollBy(
        0,
        Math.min(0, rect.top - SCROLL_MARGIN_PX) + Math.max(0, rect.bottom + SCROLL_MARGIN_PX - innerHeight),
      );
    return true;
  }

  private stop(): void {
    this.isOn = this.wasMoved = false;
    this.draw();
  }

  private rect(): DOMRect | undefined {
    const { focusNode, focusOffset } = getSelection()!;
    if (!focusNode) return undefined;
    const range = new Range();
    range.setStart(focusNode, focusOffset);
    return (
      range.getClientRects()[0] ??
      elementOf(focusNode.childNodes[focusOffset] ?? focusNode).getClientRects()[0]
    );
  }

  private draw(): void {
    const rect = this.isOn && this.rect();
    if (!rect) return this.bar.removeAttribute('style');
    const { left, top } = onPage(rect);
    this.bar.style.cssText = `position:absolute;left:${left - 1}px;top:${top}px;width:2px;height:${Math.min(rect.height, 48)}px;background:var(--postil-link)`;
  }
}
