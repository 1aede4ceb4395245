import { afterEachPage } from './page-lifetime';

let root: ShadowRoot | undefined;
afterEachPage(() => (root = undefined));

/** Adds to the sheet that lies over the article, in page coordinates and out of reach of its styles. */
export function addToLayer<T extends Element>(element: T): T {
  if (!root) {
    const layer = document.createElement('postil-layer');
    layer.setAttribute('aria-hidden', 'true');
    root = document.documentElement.appendChild(layer).attachShadow({ mode: 'open' });
  }
  return root.appendChild(element);
}

export function addStyle(css = ''): HTMLStyleElement {
  return document.head.appendChild(Object.assign(document.createElement('style'), { textContent: css }));
}
