import { srcsetCandidates } from '@postil/documents/core';

/** The addresses of a srcset: first the smallest that is sharp on this screen, then the others. */
function rankSrcset(srcset: string, width: number): string[] {
  const misfit = (density: number): number => (density >= devicePixelRatio ? density : 1000 - density);
  return srcsetCandidates(srcset)
    .map(({ href, size }) => ({ href, density: (parseFloat(size) || 1) / (size.endsWith('w') ? width : 1) }))
    .sort((a, b) => misfit(a.density) - misfit(b.density))
    .map(({ href }) => href);
}

/** Lazy loaders keep the real address in a data attribute. Scrapers often leave a srcset they did not fetch. */
export function addressesOf(image: HTMLImageElement): string[] {
  const read = (element: Element, name: string): string =>
    element.getAttribute(`data-${name}`) ?? element.getAttribute(name) ?? '';
  const width = Number(image.getAttribute('width')) || Math.min(innerWidth || 700, 700);
  const sources = [...(image.closest('picture')?.querySelectorAll('source') ?? [])];
  const own = read(image, 'srcset');
  const plain = read(image, 'src');
  const addresses = [
    ...rankSrcset(plain && !/\dw\b/.test(own) ? `${own}, ${plain.replace(/\s/g, '%20')}` : own, width),
    plain,
    ...sources.flatMap((source) => rankSrcset(read(source, 'srcset'), width)),
  ];
  for (const source of sources) source.remove();
  return [...new Set(addresses)].filter(Boolean);
}
