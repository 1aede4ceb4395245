import { decodeText } from '@postil/documents/core';
import { pageSignal } from '../page-lifetime';
import { type Origin, readFile } from './files';
import { sanitize } from './sanitize';

const SVG = 'http://www.w3.org/2000/svg';

/** A sprite's shapes, out of sight. Its ids get a prefix, so that they meet none of the page's. */
function definitionsOf(source: string, prefix: string): SVGSVGElement {
  const renamed = source.replace(/\sid\s*=\s*["']|href\s*=\s*["']#|url\(\s*["']?#/g, `$&${prefix}`);
  const sprite = new DOMParser().parseFromString(renamed, 'text/html');
  sanitize(sprite, false);
  // They would apply to the whole page.
  for (const style of sprite.querySelectorAll('style')) style.remove();
  const holder = document.createElementNS(SVG, 'svg');
  holder.dataset.postil = 'sprite';
  holder.setAttribute('aria-hidden', 'true');
  holder.appendChild(document.createElementNS(SVG, 'defs')).append(...sprite.querySelectorAll('body > svg'));
  return holder;
}

/** Detaches each `<use>` from another file, which a sandbox may not load. The result brings those files into the page. */
export function prepareSprites(root: ParentNode, origin: Origin): () => void {
  const prefixes = new Map<string, string>();
  for (const use of root.querySelectorAll<SVGUseElement>('svg use')) {
    if (use.parentElement!.matches('svg') && !use.previousElementSibling)
      use.parentElement!.dataset.postilIcon = '';
    const [file = '', id = ''] = use.href.baseVal.trim().split('#');
    if (!file) continue;
    if (!prefixes.has(file)) prefixes.set(file, `postil-sprite${prefixes.size}-`);
    use.href.baseVal = `#${prefixes.get(file)}${id}`;
  }
  const signal = pageSignal();
  return () =>
    prefixes.forEach(async (prefix, href) => {
      const file = await readFile(href, origin);
      if (file && !signal.aborted) document.body.append(definitionsOf(decodeText(file), prefix));
    });
}
