import { pageKey } from '@postil/anchoring';
import { placeOf, stageOf, type Target, underName } from '@postil/annotations';
import { clockTime } from '@postil/documents/core';
import type { Entry } from '../entry';

export interface Thread {
  first: Entry;
  replies: Entry[];
}

export const titleOf = ({ title, path }: Target): string => title ?? pageKey(path).replaceAll('_', ' ');

export const passageOf = ({ quote, section }: Target): string =>
  quote?.exact ?? section?.text ?? section?.heading ?? section?.id ?? '';

/** In a PDF, the number that a reader sees on the page. */
export const pageNameOf = ({ page, pageLabel }: Target): string | undefined => pageLabel ?? page?.toString();

export const timeNameOf = ({ time }: Target): string | undefined => time && clockTime(time.start);

/** So that a page with notes under two names of a joined work is one page. `all` gives the present name first. */
export const underPresentNames = <Each extends Entry>(
  entries: Each[],
  works: { all(work: string): string[] },
): Each[] =>
  entries.map((entry) => {
    const names = works.all(placeOf(entry.annotation).work);
    return { ...entry, annotation: underName(entry.annotation, names[0]!, names) };
  });

const compare = (a: string, b: string): number => (a < b ? -1 : Number(a > b));

/** Threads by work, page and place on the page. A reply whose parent is absent stands alone. */
export function inReadingOrder(entries: Entry[]): Thread[] {
  const threads = new Map<string, Thread>();
  const replies: Entry[] = [];
  const start = (first: Entry): unknown =>
    threads.set(`${first.sidecar}\0${first.annotation.id}`, { first, replies: [] });
  for (const entry of entries) {
    if (entry.annotation.signal) continue;
    if (entry.annotation.replyTo) replies.push(entry);
    else start(entry);
  }
  replies.sort(
    ({ annotation: a }, { annotation: b }) => (a.turn ?? 0) - (b.turn ?? 0) || compare(a.created, b.created),
  );
  for (const reply of replies) {
    const { sidecar, id } = reply.annotation.replyTo!;
    if (!threads.get(`${sidecar}\0${id}`)?.replies.push(reply)) start(reply);
  }
  return [...threads.values()]
    .map((thread) => {
      const { annotation } = thread.first;
      const place = placeOf(annotation);
      const { work, path, area, position = area?.[1] ?? -1 } = place;
      return {
        thread,
        page: `${work}\0${pageKey(path)}`,
        sheet: stageOf(place),
        position,
        created: annotation.created,
      };
    })
    .sort(
      (a, b) =>
        compare(a.page, b.page) ||
        a.sheet - b.sheet ||
        a.position - b.position ||
        compare(a.created, b.created),
    )
    .map(({ thread }) => thread);
}
