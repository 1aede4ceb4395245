import { atTrustedPosition, type Hint, locate } from './locate';
import { indexText, type TextIndex } from './match/text-index';
import { squeeze } from './match/verbatim';
import type { Quote, Span } from './quote';

/** The index leaves some of these out, so only it can say where a quote stands among them. */
const INVISIBLE = /\p{Default_Ignorable_Code_Point}/u;

/**
 * Gives what `locate` gives, but indexes the text only for a quote that has changed or repeats. Indexing is most of the
 * work when notes are spread over many pages.
 */
export class LazyLocator {
  private indexed?: TextIndex;
  private plain?: { flat: string; squeezed: string };

  constructor(private readonly text: string) {}

  get index(): TextIndex {
    return (this.indexed ??= indexText(this.text));
  }

  locate(quote: Quote, hint: Hint = {}): Span | undefined {
    const known = this.indexed
      ? undefined
      : (atTrustedPosition(this.text, quote, hint) ?? this.onlyPlace(quote));
    return known ?? locate(this.index, quote, hint);
  }

  private onlyPlace({ prefix, exact, suffix }: Quote): Span | undefined {
    const { text } = this;
    if (![prefix, exact, suffix].every((part) => part.trim())) return undefined;
    const { flat, squeezed } = (this.plain ??= {
      flat: INVISIBLE.test(text) ? '' : text.replaceAll('\n', ' '),
      squeezed: squeeze(text),
    });
    const whole = prefix + exact + suffix;
    const [at, bare] = [flat.indexOf(whole), squeeze(whole)];
    if (at < 0 || squeezed.includes(bare, squeezed.indexOf(bare) + 1)) return undefined;
    const start = at + prefix.length;
    return { start: start + exact.length - exact.trimStart().length, end: start + exact.trimEnd().length };
  }
}
