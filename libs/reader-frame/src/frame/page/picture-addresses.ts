import { LAZY_SOURCE_SETS, LAZY_SOURCES, srcsetCandidates } from '@postil/documents/core';

/** The addresses of a srcset: first the smallest that is sharp on this screen, then the others. */
function rankSrcset(srcset: string, width: number): string[] {
  const misfit = (density: number): number => (density >= devicePixelRatio ? density : 1000 - density);
  return srcsetCandidates(srcset)
    .map(({ href, size }) => ({ href, density: (parseFloat(size) || 1) / (size.endsWith('w') ? width : 1) }))
    .sort((a, b) => misfit(a.density) - misfit(b.density))
    .map(({ href }) => href);
}

/** Some loaders use the same attributes as switches. */
const lazyValue = (element: Element, names: string[]): string | undefined =>
  names.map((name) => element.getAttribute(name) ?? '').find((value) => /[./]/.test(value));

/** Does to the page what a lazy loader's script would, whose styles hide a picture until then. */
export function revealIfLazy(image: HTMLImageElement): void {
  const isLazy = lazyValue(image, [...LAZY_SOURCES, ...LAZY_SOURCE_SETS]) !== undefined;
  if (!isLazy && !/lazy/i.test(image.className + image.getAttribute('loading'))) return;
  image.dataset.postilLazy = '';
  image.classList.replace('lazyload', 'lazyloaded');
  // The page's copy for readers without scripts would show it twice.
  const holder = image.closest('picture') ?? image;
  const copy = [holder.nextElementSibling, holder.previousElementSibling].find(
    (each) =>
      isLazy &&
      each?.matches('[data-postil=noscript]') &&
      each.querySelector('img') &&
      !each.textContent.trim(),
  );
  copy?.remove();
}

/** Lazy loaders keep the real address in a data attribute. Scrapers often leave a srcset they did not fetch. */
export function addressesOf(image: HTMLImageElement): string[] {
  const read = (element: Element, name: 'src' | 'srcset'): string =>
    lazyValue(element, name === 'src' ? LAZY_SOURCES : LAZY_SOURCE_SETS) ?? element.getAttribute(name) ?? '';
  const width = Number(image.getAttribute('width')) || Math.min(innerWidth || 700, 700);
  const sources = [...(image.closest('picture')?.querySelectorAll('source') ?? [])];
  const own = read(image, 'srcset');
  const plain = read(image, 'src');
  const addresses = [
    ...rankSrcset(plain && !/\dw\b/.test(own) ? `${own}, ${plain.replace(/\s/g, '%20')}` : own, width),
    plain,
    ...sources.flatMap((source) => rankSrcset(read(source, 'srcset'), width)),
    // A small copy is better than nothing, and a transparent stand-in is not.
    image.getAttribute('src')?.replace(/^\s*data:.*/s, '') ?? '',
  ];
  for (const source of sources) source.remove();
  return [...new Set(addresses)].filter(Boolean);
}
