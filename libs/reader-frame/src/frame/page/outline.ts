import { FORMULA, inOneLine } from '@postil/maths';
import type { Heading } from '../../article-frame.types';
import { isRendered } from '../measure';

const HEADINGS = 'h1, h2, h3, h4, h5, h6';

/** `innerText` leaves out what is in a shadow tree, as a formula is. */
function shownText(node: Node): string {
  if (!(node instanceof HTMLElement)) return node instanceof Comment ? '' : (node.textContent ?? '');
  const math = node.shadowRoot?.querySelector('math');
  if (math) return inOneLine(math);
  if (node.querySelector(`[${FORMULA}^=tex]`)) return [...node.childNodes].map(shownText).join('');
  return node.matches(`[${FORMULA}=tex-definition], style, script`) ? '' : node.innerText;
}

export const headingText = (heading: HTMLElement): string =>
  shownText(heading.querySelector('.mw-headline') ?? heading)
    .replace(/\s+/g, ' ')
    .trim();

/** The page's visible headings. One that no fragment leads to is given an id. */
export function readOutline(): Heading[] {
  const outline: Heading[] = [];
  document.body.querySelectorAll<HTMLElement>(HEADINGS).forEach((heading, index) => {
    const text = isRendered(heading) && headingText(heading);
    if (!text) return;
    const named = [heading.querySelector('.mw-headline'), heading, heading.querySelector('[id]')].find(
      (element) => element?.id && document.getElementById(element.id) === element,
    );
    const id = named?.id ?? (heading.id = `heading-${index + 1}`);
    outline.push({ id, level: Number(heading.localName[1]), text });
  });
  return outline;
}

export function findFragment(fragment: string): Element | undefined {
  const spellings = [fragment, fragment.replaceAll(' ', '_'), encodeURIComponent(fragment)];
  // Older MediaWiki writes the escapes of an id with full stops.
  spellings.push(encodeURIComponent(spellings[1]!).replaceAll('%', '.'));
  return spellings
    .map((name) => document.getElementById(name) ?? document.getElementsByName(name)[0])
    .find(Boolean);
}
