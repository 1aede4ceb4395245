import type { Rehearsal } from '../../messages';
import { fitToColumn } from '../look/fit';
import { survey } from '../look/survey';
import { nextTask } from '../scheduling';
import { addToHead } from './head';
import { parsePage } from './sanitize';
import { inlineStyles, matchesIn } from './styles';

const SAMPLE = '<h1>Aa</h1><p>Aa <a href="#">Aa</a> <b>Aa</b> <i>Aa</i></p>';

let isOver = false;

/** Tries on the last page's styles while a new frame waits, since an archive's pages share most of theirs. */
export async function rehearse({ html, path }: Rehearsal): Promise<void> {
  // A step at a time, since the page that is being read may share this thread.
  const mayGoOn = (): Promise<boolean> => nextTask().then(() => !isOver);
  if (!(await mayGoOn())) return;
  const page = parsePage(html);
  if (!(await mayGoOn())) return;
  for (const [style, css] of await inlineStyles(page, { from: path }, matchesIn(page))) {
    if (!(await mayGoOn())) return;
    addToHead(style, css);
  }
  if (!(await mayGoOn())) return;
  document.body.innerHTML = SAMPLE;
  survey();
  if (await mayGoOn()) fitToColumn();
}

export function endRehearsal(): void {
  isOver = true;
}
