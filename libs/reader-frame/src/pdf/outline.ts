import { type PdfFile, type PdfHeading, type PdfPlace, placeOf, readHeadings } from '@postil/documents/pdf';
import type { Heading } from '../article-frame.types';

const idOf = (index: number): string => `heading=${index + 1}`;

/** The file's headings. A heading's page is looked up only when it is needed, since each may cost a read. */
export class Outline {
  private headings?: Promise<PdfHeading[]>;
  private readonly places = new Map<number, Promise<PdfPlace | undefined>>();

  constructor(private readonly file: PdfFile) {}

  async list(): Promise<Heading[]> {
    return (await this.read()).map(({ level, title }, index) => ({ id: idOf(index), level, text: title }));
  }

  /** Where a fragment leads: a heading's id, or a page or a named destination as RFC 8118 writes them. */
  async placeIn(fragment: string): Promise<PdfPlace | undefined> {
    const { file } = this;
    const parameters = new URLSearchParams(fragment);
    if (parameters.has('heading')) return this.placeOf(Number(parameters.get('heading')) - 1);
    const page = Math.min(file.pageCount, Math.floor(Number(parameters.get('page'))));
    const y = parseFloat(parameters.get('view')?.split(',')[1] ?? '');
    if (page >= 1) return { page, y: Number.isFinite(y) ? y : undefined };
    return placeOf(file, parameters.get('nameddest') ?? fragment);
  }

  /** The ids of the last heading that has been passed and of the one after it. Headings go in the order of the pages. */
  async around(
    isPassed: (place: PdfPlace, title: string) => boolean | Promise<boolean>,
  ): Promise<{ last?: string; next?: string }> {
    const headings = await this.read();
    const { length } = headings;
    let [low, high] = [0, length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const place = await this.placeOf(middle);
      if (!place || (await isPassed(place, headings[middle]!.title))) low = middle + 1;
      else high = middle;
    }
    return { last: low > 0 ? idOf(low - 1) : undefined, next: low < length ? idOf(low) : undefined };
  }

  private read(): Promise<PdfHeading[]> {
    return (this.headings ??= readHeadings(this.file));
  }

  private async placeOf(index: number): Promise<PdfPlace | undefined> {
    const heading = (await this.read())[index];
    if (heading && !this.places.has(index)) this.places.set(index, placeOf(this.file, heading.destination));
    return this.places.get(index);
  }
}
