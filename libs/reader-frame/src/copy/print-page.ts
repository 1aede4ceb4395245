import { numbersAll, showTex } from '@postil/maths';
import { loadedMaths } from '@postil/maths/load';
import type { Mark } from '../article-frame.types';
import { settleDirection } from '../frame/page/direction';
import { sanitize } from '../frame/page/sanitize';
import type { PageCopy } from './page-copy';
import { picturesOf, pictureUrl, type PrintFiles, stylesOf } from './print-files';
import { drawInk } from './print-ink';
import { type MarkLabeller, placeMarks } from './print-marks';
import printCss from './print-page.css?raw';
import { purify } from './purify';

/** A wrapper that holds this share of the text is shown, whatever the site's styles say until its scripts have run. */
const SCAFFOLD_SHARE = 0.85;

export interface PrintedCopy {
  element: HTMLElement;
  pictures: HTMLImageElement[];
  /** Present if there are drawings. To be called while the copy is laid out as wide as it will be on paper. */
  drawInk?(pageWidth: number): void;
}

interface Marked {
  marks: Mark[];
  archiveId: string;
  labelOf: MarkLabeller;
}

function markScaffolding(body: Element): void {
  const lengthOf = (element: Element): number => element.textContent.replace(/\s+/g, '').length;
  const least = Math.max(1, lengthOf(body) * SCAFFOLD_SHARE);
  for (let wrapper: Element | undefined = body; wrapper;) {
    wrapper = [...wrapper.children].find(
      (child) =>
        child.matches('div, main, article, section, center') &&
        child.childElementCount > 0 &&
        lengthOf(child) >= least,
    );
    wrapper?.setAttribute('data-postil-scaffold', '');
  }
}

/** An empty element in the place of the page's <html> or <body>, for its styles to match. */
function standIn(element: Element): HTMLElement {
  const copy = document.createElement(element.localName === 'html' ? 'html' : 'body');
  for (const name of ['class', 'id', 'lang', 'dir'])
    if (element.hasAttribute(name)) copy.setAttribute(name, element.getAttribute(name)!);
  return copy;
}

/** Turns a copy into an element that prints as the page reads. It waits for nothing, and uses the copy up. */
export function printedCopy(copy: PageCopy, files: PrintFiles, marked?: Marked): PrintedCopy {
  const { page, held } = copy;
  const { typesetter, look } = loadedMaths;
  const siteCss = stylesOf(copy, files);
  const results = typesetter?.typeset(held, { numberAll: numbersAll(page) });
  sanitize(page, false);
  const pictures = picturesOf(copy);
  const writeMarks = marked?.marks.length
    ? placeMarks(page, marked.marks, marked.archiveId, marked.labelOf)
    : undefined;
  page.documentElement.classList.replace('client-js', 'client-nojs');
  settleDirection(page);
  const [root, body] = [standIn(page.documentElement), standIn(page.body)];

  const content = page.createElement('div');
  while (page.body.firstChild) content.append(page.body.firstChild);
  purify(page.body.appendChild(content));
  const anchors = writeMarks?.() ?? [];
  for (const section of content.querySelectorAll('details')) section.open = true;
  markScaffolding(content);
  for (const [picture, addresses] of pictures) {
    const url = pictureUrl(addresses, copy, files);
    if (url) picture.setAttribute(picture.localName === 'img' ? 'src' : 'href', url);
  }
  while (content.firstChild) body.append(content.firstChild);
  root.append(body);
  showTex(held, results, look?.MATH_STYLES.tex);
  look?.offerMathFont();

  const element = document.createElement('article');
  const style = Object.assign(document.createElement('style'), {
    textContent: printCss + (look?.MATH_STYLES.mathml ?? '') + siteCss,
  });
  element.attachShadow({ mode: 'open' }).append(style, root);
  return {
    element,
    pictures: [...body.querySelectorAll<HTMLImageElement>('img[src]')],
    drawInk: anchors.length > 0 ? (pageWidth) => drawInk(anchors, body, pageWidth) : undefined,
  };
}
