import { decodeText, resolveReference } from '@postil/documents/core';
import { encodePath } from '@postil/zim/text';
import type { FrameWords } from '../article-frame.types';
import { tell } from './host';
import { duringPage } from './page-lifetime';
import { type Origin, readFile } from './page/files';
import { loadPicturesLazily, preparePictures } from './page/pictures';
import { LINK_TARGET, parsePage, sanitize } from './page/sanitize';

export const FOOTNOTE_LINK = String.raw`a[epub\:type~=noteref], a[role=doc-noteref]`;
const WHOLE_NOTE = 'aside, li, dd, p, div, section, article, td';

/** A copy of the note that a link leads to, in this page or another, whose own links still lead where they did. */
async function copyNote(href: string, origin: Origin): Promise<Element | undefined> {
  const { paths, fragment } = resolveReference({ ...origin, href });
  const file = paths[0] === origin.from ? undefined : await readFile(href, origin);
  if (!file && paths[0] !== origin.from) return undefined;
  const page = file ? parsePage(decodeText(file)) : document;
  const note = page.getElementById(fragment)?.closest(WHOLE_NOTE);
  if (!note) return undefined;
  const copy = page.createElement('div');
  copy.append(...note.cloneNode(true).childNodes);
  if (!file) return copy;
  for (const link of copy.querySelectorAll('a[href]')) {
    const to = resolveReference({ href: link.getAttribute('href')!, from: file.path });
    if (!to.outside) link.setAttribute('href', `/${encodePath(to.paths.at(-1) ?? '')}#${to.fragment}`);
  }
  page.body.replaceChildren(copy);
  for (const style of copy.querySelectorAll('style, audio, video')) style.remove();
  sanitize(page, false);
  preparePictures(page, { from: file.path });
  return copy;
}

/** Shows a book's footnote over the page, so that the reader keeps their place. */
export function watchFootnotes(origin: Origin, words: FrameWords): void {
  let shown: { box: HTMLElement; link: HTMLElement } | undefined;
  let asked = 0;

  function close(): void {
    asked++;
    if (shown?.box.contains(document.activeElement)) shown.link.focus({ preventScroll: true });
    shown?.box.remove();
    shown = undefined;
  }

  function show(link: HTMLElement, href: string, note: Element): void {
    const onward = Object.assign(document.createElement('a'), { href: '#', textContent: words.goToFootnote });
    onward.setAttribute(LINK_TARGET, href);
    const closer = Object.assign(document.createElement('button'), { textContent: words.close });
    const actions = Object.assign(document.createElement('footer'), { lang: words.language });
    actions.append(onward, closer);
    const box = Object.assign(document.createElement('aside'), { tabIndex: -1 });
    box.dataset.postil = 'footnote';
    box.append(note, actions);
    document.body.append(box);
    loadPicturesLazily(box);
    box.focus({ preventScroll: true });
    shown = { box, link };
  }

  addEventListener('click', (event) => {
    const target = event.target as Element;
    const link = target.closest<HTMLElement>(FOOTNOTE_LINK);
    const href = link?.getAttribute(LINK_TARGET);
    if (!href && shown?.box.contains(target) && !target.closest('a, button')) return;
    close();
    if (!href || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    const turn = asked;
    void copyNote(href, origin).then(
      duringPage((note) => {
        if (turn !== asked) return;
        if (note) show(link!, href, note);
        else tell({ type: 'follow', reference: { ...origin, href }, newTab: false });
      }),
    );
  });
  addEventListener('keydown', ({ key }) => key === 'Escape' && close());
}
