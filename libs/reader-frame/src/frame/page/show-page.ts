import { refreshTarget } from '@postil/documents/core';
import { holdTex, markTypeset } from '@postil/maths';
import type { PageRequest, Reference } from '../../messages';
import { settleDirection } from './direction';
import { isApplication } from './emptiness';
import { type Origin, releaseFilesWithPage } from './files';
import { fillHead } from './head';
import { loadMathFont, typesetTex } from './mathematics';
import { prepareMedia } from './media';
import { loadPicturesLazily, preparePictures } from './pictures';
import { parsePage, sanitize } from './sanitize';
import { prepareSprites } from './sprites';
import { inlineStyles, keepWideLayouts, matchesIn } from './styles';

const IN_FOLDED_SECTION = 'details[data-level], details > summary :is(h1, h2, h3, h4, h5, h6)';

export interface ShownPage {
  origin: Origin;
  title: string;
  hasScripts: boolean;
  needsScripts: boolean;
}

/** A redirect out of the archive is left for the reader to follow. */
function offerLink(page: Document, href: string): void {
  const link = Object.assign(page.createElement('a'), { href, textContent: href });
  link.dataset.postil = 'embed';
  page.body.prepend(link);
}

function replaceFrameset(page: Document): void {
  const body = page.createElement('body');
  body.append(...page.querySelectorAll('frame'));
  page.body = body;
}

function adopt(page: Document, sheets: Map<Element, string>): void {
  for (const { name, value } of page.documentElement.attributes)
    if (/^(class|id|lang|dir|data-[\w-]+)$/.test(name)) document.documentElement.setAttribute(name, value);
  fillHead([...page.head.querySelectorAll('style, script, title')], sheets);
  document.body = page.body;
  for (const [style, css] of sheets) if (document.body.contains(style)) style.textContent = css;
}

/** Puts an archive's page into this document, with nothing left in it that could make a request. */
export async function showPage({
  html,
  path,
  language,
  runScripts,
}: PageRequest): Promise<ShownPage | { redirect: Reference }> {
  const page = parsePage(html);
  const origin = { from: path, base: page.querySelector('base[href]')?.getAttribute('href') ?? undefined };
  releaseFilesWithPage(origin);
  if (page.body.localName === 'frameset') replaceFrameset(page);
  const refresh = page.querySelector('meta[http-equiv=refresh i]:not(noscript *)');
  const href = refreshTarget(refresh?.getAttribute('content') ?? '');
  if (href && !/^([a-z][\w+.-]*:|\/\/)/i.test(href)) return { redirect: { ...origin, href } };
  if (href) offerLink(page, href);

  const hasScripts =
    page.querySelector('script:not([type*=json], [type^=math]), [onclick], [onload]') !== null;
  const needsScripts = hasScripts && isApplication(page);
  if (runScripts && needsScripts) keepWideLayouts();
  const formulas = runScripts && page.querySelector('script[src*=katex i]') ? [] : holdTex(page);
  markTypeset(page);
  if (runScripts) for (const fallback of page.querySelectorAll('noscript')) fallback.remove();
  else page.documentElement.classList.replace('client-js', 'client-nojs');
  const styles = inlineStyles(page, origin, runScripts ? () => true : matchesIn(page));
  sanitize(page, runScripts);
  preparePictures(page, origin);
  const loadSprites = prepareSprites(page, origin);
  const loadMedia = prepareMedia(page, origin);
  for (const part of page.querySelectorAll(IN_FOLDED_SECTION)) part.closest('details')!.open = true;
  settleDirection(page, language);
  const [sheets, showFormulas] = await Promise.all([styles, typesetTex(page, formulas)]);
  const { title } = page;
  adopt(page, sheets);
  showFormulas();
  loadPicturesLazily(document);
  loadSprites();
  loadMedia();
  void loadMathFont();
  return { origin, title, hasScripts, needsScripts };
}
