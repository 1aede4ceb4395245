import type { Rehearsal } from '../../messages';
import { fitToColumn } from '../look/fit';
import { survey } from '../look/survey';
import { parsePage } from './sanitize';
import { inlineStyles, matchesIn } from './styles';

const SAMPLE = '<h1>Aa</h1><p>Aa <a href="#">Aa</a> <b>Aa</b> <i>Aa</i></p>';

let sheets: HTMLStyleElement[] = [];
let isOver = false;

/**
 * Tries on the last page's styles while the frame waits. An archive's pages share most of theirs, and the
 * browser parses a sheet only once for as long as one with the same text is in the document.
 */
export async function rehearse({ html, path }: Rehearsal): Promise<void> {
  const page = parsePage(html);
  const styles = await inlineStyles(page, { from: path }, matchesIn(page, html));
  if (isOver) return;
  sheets = [...styles].map(([style, css]) => Object.assign(style, { textContent: css }));
  document.head.append(...sheets);
  document.body.innerHTML = SAMPLE;
  survey();
  fitToColumn();
}

/** Call once the page's own sheets are in. */
export function endRehearsal(): void {
  isOver = true;
  for (const sheet of sheets.splice(0)) sheet.remove();
}
