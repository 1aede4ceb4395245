import type { Rehearsal } from '../../messages';
import { putOffRest } from '../look/first-screen';
import { fitToColumn } from '../look/fit';
import { survey } from '../look/survey';
import { nextTask } from '../scheduling';
import { clearDocument } from './head';
import { openingAtTop } from './opening';
import { preparePage } from './show-page';

let isRehearsing = false;

/**
 * Lays out the top of the last page, unseen, while a new frame waits. An archive's pages share most of their styles
 * and fonts, and a frame's first page otherwise takes twice as long as its later ones.
 */
export async function rehearse({ html, path, appearance }: Rehearsal): Promise<void> {
  isRehearsing = true;
  const page = await preparePage({ html: openingAtTop(html), path, runScripts: false });
  if ('redirect' in page) return;
  const steps = [
    page.adopt,
    () => putOffRest(undefined, appearance.fontSize),
    () => survey({ isOpening: true }),
    fitToColumn,
    endRehearsal,
  ];
  for (const step of steps) {
    // One at a time, since the page that is being read may share this thread.
    await nextTask();
    if (isRehearsing) step();
  }
}

export function endRehearsal(): void {
  if (isRehearsing) clearDocument();
  isRehearsing = false;
}
