import { rangeAtPosition } from '@postil/anchoring';
import type { PageRequest, Place, Reference } from '../messages';
import { watchFootnotes } from './footnotes';
import { watchLinks } from './input';
import { presentFirstScreen, type Start } from './look/first-screen';
import { fitToColumn } from './look/fit';
import { survey } from './look/survey';
import { leaveLookToPage } from './look/theme';
import { findFragment } from './page/outline';
import { showPage, type ShownPage } from './page/show-page';
import { TOP_GAP_PX } from './viewport';

type Opened = (ShownPage & { hasScrolled: boolean }) | { redirect: Reference };

/** It must not yield: until the rest is put off, a frame that was drawn would lay out the whole page. */
function startOf(place: Place | undefined): Start | undefined {
  if (place && 'fragment' in place) {
    const target = findFragment(place.fragment);
    return target && { target, top: TOP_GAP_PX };
  }
  const target =
    place && 'position' in place && place.position > 0 && rangeAtPosition(document.body, place.position);
  return target ? { target, top: 0 } : undefined;
}

/** Shows a page, its first screen first. */
export async function openPage(request: PageRequest): Promise<Opened> {
  const { runScripts, place, appearance } = request;
  const page = await showPage(request);
  if ('redirect' in page) return page;
  document.documentElement.toggleAttribute('data-postil-scripts', runScripts);
  if (runScripts) {
    if (page.needsScripts) leaveLookToPage();
    else {
      survey();
      fitToColumn();
    }
    return { ...page, hasScrolled: false };
  }
  watchFootnotes(page.origin, request.words);
  watchLinks(page.origin);
  return { ...page, hasScrolled: await presentFirstScreen(page.title, startOf(place), appearance.fontSize) };
}
