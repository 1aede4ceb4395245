import { articleText } from './article-text';
import { SegmentBuilder } from './segment';

export interface PageToIndex {
  entry: number;
  title: string;
  html: Uint8Array;
}

let segment = new SegmentBuilder();

// Each message is answered: a list of pages with nothing, and `null` with the segment that they make.
onmessage = ({ data }: MessageEvent<PageToIndex[] | null>) => {
  for (const { entry, title, html } of data ?? []) segment.add(entry, title, articleText(html, true));
  postMessage(data ? undefined : segment.finish());
  if (!data) segment = new SegmentBuilder();
};
