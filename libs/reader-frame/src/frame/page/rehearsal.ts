import type { Rehearsal } from '../../messages';
import { fitToColumn } from '../look/fit';
import { survey } from '../look/survey';
import { nextTask } from '../scheduling';
import { parsePage } from './sanitize';
import { inlineStyles, matchesIn } from './styles';

const SAMPLE = '<h1>Aa</h1><p>Aa <a href="#">Aa</a> <b>Aa</b> <i>Aa</i></p>';

const sheets: HTMLStyleElement[] = [];
let isOver = false;

/**
 * Tries on the last page's styles while the frame waits. An archive's pages share most of theirs, and the
 * browser parses a sheet only once for as long as one with the same text is in the document.
 */
export async function rehearse({ html, path }: Rehearsal): Promise<void> {
  // A step at a time, since the page that is being read may share this thread.
  const mayGoOn = (): Promise<boolean> => nextTask().then(() => !isOver);
  if (!(await mayGoOn())) return;
  const page = parsePage(html);
  if (!(await mayGoOn())) return;
  for (const [style, css] of await inlineStyles(page, { from: path }, matchesIn(page))) {
    if (!(await mayGoOn())) return;
    sheets.push(document.head.appendChild(Object.assign(style, { textContent: css })));
  }
  if (!(await mayGoOn())) return;
  document.body.innerHTML = SAMPLE;
  survey();
  if (await mayGoOn()) fitToColumn();
}

/** Call once the page's own sheets are in. */
export function endRehearsal(): void {
  isOver = true;
  for (const sheet of sheets.splice(0)) sheet.remove();
}
