import type { FindQuery, FindRequest } from '@postil/reader-frame';
import { flushSync } from 'react-dom';
import { createStore } from '../../../lib/store';

export interface Finding {
  /** What stands in the field. */
  text: string;
  query: FindQuery;
  /** It came with a search hit, and nobody has typed since. */
  isHit?: boolean;
  /** Where to go first, if not to the nearest match. */
  start?: Pick<FindRequest, 'current' | 'stay'>;
}

export const phrase = (text: string): Finding => ({ text, query: { terms: text.trim() ? [text] : [] } });

const findField = (): HTMLInputElement | null => document.querySelector('.find-bar input');

/** What one reader is finding, for its bar, its button and its keys. */
export class Finder {
  /** Undefined while the bar is closed. */
  readonly finding = createStore<Finding | undefined>(undefined);
  private lastTyped = '';
  private typedAhead = 0;

  /** At once, since a phone raises its keyboard only for a field that takes the focus during the tap. */
  open(): void {
    const shelfFilter = document.querySelector<HTMLElement>('.shelf-view input');
    if (shelfFilter) return shelfFilter.focus();
    this.typedAhead = 0;
    const asBefore: Finding = { ...phrase(this.lastTyped), start: { current: 'nearest', stay: true } };
    flushSync(() => this.finding.set(this.finding.get() ?? asBefore));
    findField()?.focus();
    findField()?.select();
  }

  close(): void {
    this.finding.set(undefined);
  }

  type(text: string): void {
    this.lastTyped = text;
    this.finding.set(phrase(text));
  }

  /** A letter that reached the frame before the field had the focus. Later ones may have got here first. */
  typeAhead(letter: string): void {
    const field = findField();
    if (!field) return;
    const kept = field.selectionStart === field.selectionEnd ? field.value : '';
    const at = this.typedAhead++;
    flushSync(() => this.type(kept.slice(0, at) + letter + kept.slice(at)));
    field.setSelectionRange(field.value.length, field.value.length);
  }
}
