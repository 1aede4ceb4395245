import { rangeAtPosition } from '@postil/anchoring';
import type { PageRequest, Place, Reference } from '../messages';
import { watchFootnotes } from './footnotes';
import { watchLinks } from './input';
import { presentFirstScreen, presentOpening, type Start } from './look/first-screen';
import { fitToColumn } from './look/fit';
import { survey } from './look/survey';
import { openingOf } from './page/opening';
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

/** Shows a page, its first screen first. That of a long one is drawn before the rest has even been parsed. */
export async function openPage(request: PageRequest): Promise<Opened> {
  const { runScripts, place, appearance } = request;
  const opening = openingOf(request);
  let page = await showPage({ ...request, html: opening?.html ?? request.html }, !!opening);
  if ('redirect' in page) return page;
  document.documentElement.toggleAttribute('data-postil-scripts', runScripts);
  const linkOrigin = { ...page.origin };
  if (!runScripts) watchFootnotes(linkOrigin, request.words);
  watchLinks(linkOrigin);
  if (runScripts) {
    survey();
    fitToColumn();
    return { ...page, hasScrolled: false };
  }
  if (opening) {
    const complete = await presentOpening(
      page.title,
      startOf({ position: opening.position }),
      appearance.fontSize,
    );
    page = await showPage(request);
    if ('redirect' in page) return page;
    // The opening may have lacked the page's <base>.
    linkOrigin.base = page.origin.base;
    if (complete) return { ...page, hasScrolled: complete(startOf(place)) };
  }
  return { ...page, hasScrolled: await presentFirstScreen(page.title, startOf(place), appearance.fontSize) };
}
