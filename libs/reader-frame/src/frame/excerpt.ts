import { type DomText, readDom } from '@postil/anchoring';
import { FORMULA } from '@postil/maths';
import type { Excerpt } from '../article-frame.types';
import { tell } from './host';
import { offScreen } from './look/first-screen';
import { debounced } from './scheduling';
import type { Viewport } from './viewport';

const SETTLE_MS = 250;
/** These hold addresses of blobs, which end with the page. */
const FLEETING_ATTRIBUTES = ['src', 'poster'];

function excerptAt(position: number, text: DomText): Excerpt | undefined {
  const target = text.toRange({ start: position, end: position + 1 });
  const em = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const omitted = new Set<Node>(target && offScreen({ target, top: 0 }, em));
  if (!target || omitted.size === 0) return undefined;

  // In a document with no window, a copied picture loads nothing.
  const inert = document.implementation.createHTMLDocument();
  let start: Node | undefined;
  const copyOf = (node: Node): Node => {
    const copy = inert.importNode(node);
    if (node === target.startContainer) start = copy;
    if (node instanceof Element)
      for (const name of FLEETING_ATTRIBUTES) (copy as Element).removeAttribute(name);
    for (const child of node.childNodes)
      if (!omitted.has(child) && !(child instanceof HTMLStyleElement)) copy.appendChild(copyOf(child));
    return copy;
  };
  const body = (inert.body = copyOf(document.body) as HTMLElement);
  // A sheet anywhere in the page may style this part.
  body.prepend(...[...document.body.querySelectorAll('style')].map((style) => inert.importNode(style, true)));
  return (
    start && {
      position,
      body: body.outerHTML.replace(/url\((?:"|&quot;)blob:[^)]*\)/g, 'url(data:,)'),
      offset: readDom(body).offsetOf(start, target.startOffset),
    }
  );
}

/** Tells the app of the screenful that is being read, whenever scrolling has stopped. */
export function watchExcerpts(text: DomText, viewport: Viewport): void {
  // A formula may need macros from anywhere above it.
  if (document.querySelector(`[${FORMULA}^=tex]`)) return;
  const report = (): void => {
    const position = viewport.position();
    const excerpt = position > 0 && excerptAt(position, text);
    if (excerpt) tell({ type: 'excerpt', excerpt });
  };
  const settle = debounced(report, () => SETTLE_MS);
  addEventListener('scroll', settle);
  settle();
}
