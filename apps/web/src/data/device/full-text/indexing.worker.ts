import { finish } from '@postil/anchoring';
import { DocumentError } from '@postil/documents/core';
import { type PageSource, partInSteps, searchedTextOf } from '@postil/documents/text';
import { SegmentBuilder } from './segment';

/** A page is parsed here. A book's parts come with their text. */
export type PageToIndex = { id: number; name: string } & ({ source: PageSource } | { text: string });

let segment = new SegmentBuilder();

function add(page: PageToIndex): void {
  try {
    segment.add(
      page.id,
      page.name,
      'text' in page ? page.text : searchedTextOf(finish(partInSteps(page.source))),
    );
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
  }
}

// Each message is answered: a list of pages with nothing, and `null` with the segment that they make.
onmessage = ({ data }: MessageEvent<PageToIndex[] | null>) => {
  data?.forEach(add);
  postMessage(data ? undefined : segment.finish());
  if (!data) segment = new SegmentBuilder();
};
