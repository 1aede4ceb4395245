import type { PdfFile } from './pdf-file';

export interface PdfPlace {
  /** Counted from 1. */
  page: number;
  /** A height on it in the file's coordinates, where the destination names one. */
  y?: number;
}

export interface PdfHeading {
  title: string;
  /** From 1. */
  level: number;
  destination: string | unknown[];
}

interface OutlineNode {
  title: string;
  dest: string | unknown[] | null;
  items: OutlineNode[];
}

const MAX_ENTRIES = 5000;

const coordinate = (value: unknown): number | undefined => (typeof value === 'number' ? value : undefined);

/** Where a link or an outline entry leads. Undefined if that is no page of the file. */
export async function placeOf(
  file: PdfFile,
  destination: OutlineNode['dest'],
): Promise<PdfPlace | undefined> {
  const { document } = file;
  const parts =
    typeof destination === 'string' ? await file.optional(document.getDestination(destination)) : destination;
  if (!Array.isArray(parts)) return undefined;
  const [target, fit, ...values] = parts as [
    number | { num: number; gen: number },
    { name?: string }?,
    ...unknown[],
  ];
  const index = typeof target === 'number' ? target : await file.optional(document.getPageIndex(target));
  if (index === undefined || !(index >= 0 && index < file.pageCount)) return undefined;
  const page = index + 1;
  if (fit?.name === 'XYZ') return { page, y: coordinate(values[1]) };
  if (fit?.name === 'FitR') return { page, y: coordinate(values[3]) };
  return fit?.name === 'FitH' || fit?.name === 'FitBH' ? { page, y: coordinate(values[0]) } : { page };
}

/**
 * The file's own contents, in order. A heading that leads nowhere leads where the first under it does. Finding each
 * one's page may read most of the file, so that is left to `placeOf`.
 */
export async function readHeadings(file: PdfFile): Promise<PdfHeading[]> {
  const flat: { node: OutlineNode; level: number }[] = [];
  const roots: OutlineNode[] = (await file.optional(file.document.getOutline())) ?? [];
  const unread = roots.map((node) => ({ node, level: 1 })).reverse();
  while (unread.length > 0 && flat.length < MAX_ENTRIES) {
    const { node, level } = unread.pop()!;
    flat.push({ node, level });
    for (const child of [...node.items].reverse()) unread.push({ node: child, level: level + 1 });
  }
  const destinations = flat.map(({ node }) => node.dest);
  for (let i = flat.length - 2; i >= 0; i--)
    if (flat[i]!.node.items.length > 0) destinations[i] ??= destinations[i + 1]!;
  return flat.flatMap(({ node, level }, i) => {
    const [title, destination] = [node.title.replace(/[\s\p{Cc}]+/gu, ' ').trim(), destinations[i]];
    return destination && title ? [{ title, level, destination }] : [];
  });
}

/** The headings that lead to a page, each with its place. */
export async function readOutline(file: PdfFile): Promise<(PdfHeading & PdfPlace)[]> {
  const placed = (await readHeadings(file)).map(async (heading) => {
    const place = await placeOf(file, heading.destination);
    return place ? [{ ...heading, ...place }] : [];
  });
  return (await Promise.all(placed)).flat();
}
