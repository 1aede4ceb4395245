import { isOwnStyle } from './look/theme';
import { writtenAddresses } from './page/pictures';

const CHANGED = 'img, style, script, postil-layer';

/** The page as its scripts have made it, for printing. */
export function snapshot(): string {
  // In a document with no window, a copied picture loads nothing.
  const root = document.implementation.createHTMLDocument().importNode(document.documentElement, true);
  const originals = document.querySelectorAll(CHANGED);
  root.querySelectorAll(CHANGED).forEach((copy, i) => {
    const original = originals[i]!;
    if (copy.localName === 'img') copy.setAttribute('src', writtenAddresses.get(original) ?? '');
    else if (copy.localName !== 'style' || isOwnStyle(original)) copy.remove();
  });
  return `<!doctype html>${root.outerHTML}`;
}
