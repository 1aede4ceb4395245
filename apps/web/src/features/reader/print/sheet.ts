import './printing.css';

let current: { sheet: HTMLElement; ended: AbortController } | undefined;

export const hasSheet = (): boolean => current !== undefined;

export function discardSheet(): void {
  current?.sheet.remove();
  current?.ended.abort();
  current = undefined;
  document.documentElement.classList.remove('printing-sheet');
}

/** What the browser prints in the app's place, since it would print a frame as one screenful. `ended` is for letting go. */
export function newSheet(): { sheet: HTMLElement; ended: AbortSignal } {
  discardSheet();
  current = { sheet: document.createElement('div'), ended: new AbortController() };
  current.sheet.className = 'print-sheet';
  // A rule for the paper cannot depend on a selector, so it comes and goes with the sheet.
  current.sheet.append(element('style', '', '@page{margin:18mm}'));
  document.body.append(current.sheet);
  document.documentElement.classList.add('printing-sheet');
  return { sheet: current.sheet, ended: current.ended.signal };
}

export function element(name: string, className: string, ...content: (Node | string)[]): HTMLElement {
  const made = Object.assign(document.createElement(name), { className, dir: 'auto' });
  made.append(...content);
  return made;
}

/** Bare text, with a paragraph for each line. */
export function textSection(text: string): HTMLElement {
  const section = element('article', 'print-text');
  for (const line of text.split('\n')) section.append(element('p', '', line));
  return section;
}
