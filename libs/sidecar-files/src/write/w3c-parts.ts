import type { Annotation, Kind, Target } from '@postil/annotations';
import { timeFragment } from '@postil/documents/core';
import type { JsonObject } from '../json';
import { sourceOf } from '../source';

/** The version of the `postil` field that this code writes, and the newest that it reads. */
export const FORMAT_VERSION = 1;

const MOTIVATIONS: Record<Kind, string> = {
  highlight: 'highlighting',
  drawing: 'highlighting',
  'page-note': 'commenting',
  voice: 'commenting',
  bookmark: 'bookmarking',
  link: 'linking',
  reply: 'replying',
};

export function motivationOf({
  kind,
  note,
  question,
  signal,
}: Pick<Annotation, 'kind' | 'note' | 'question' | 'signal'>): string {
  if (signal) return signal === 'me-too' ? 'assessing' : 'moderating';
  if (question) return 'questioning';
  return kind === 'highlight' && note !== '' ? 'commenting' : MOTIVATIONS[kind];
}

export const personNamed = (name: string | undefined): JsonObject | undefined =>
  name === undefined ? undefined : { type: 'Person', name };

function textSelectorOf({ quote, section }: Target): JsonObject | undefined {
  if (quote)
    return { type: 'TextQuoteSelector', exact: quote.exact, prefix: quote.prefix, suffix: quote.suffix };
  const text = section?.text ? { type: 'TextQuoteSelector', exact: section.text } : undefined;
  const value = section?.id ?? section?.heading?.replaceAll(' ', '_');
  return value ? { type: 'FragmentSelector', value, refinedBy: text } : text;
}

const MEDIA_FRAGMENTS = 'http://www.w3.org/TR/media-frags/';

const fragment = (conformsTo: string, value: string): JsonObject => ({
  type: 'FragmentSelector',
  conformsTo,
  value,
});

function pageSelectorOf({ page, area }: Target): JsonObject | undefined {
  if (!page) return undefined;
  const refinedBy = area && fragment(MEDIA_FRAGMENTS, `xywh=percent:${area.join()}`);
  return {
    ...fragment('http://tools.ietf.org/rfc/rfc3778', `page=${page}`),
    ...(refinedBy && { refinedBy }),
  };
}

export function resourceOf(target: Target): JsonObject {
  const time = target.time && fragment(MEDIA_FRAGMENTS, timeFragment(target.time));
  const selectors = [textSelectorOf(target), pageSelectorOf(target), time].filter(Boolean);
  const selector = selectors.length > 1 ? selectors : selectors[0];
  // The model wants more of a specific resource than its source.
  return {
    source: sourceOf(target),
    ...(selector ? { selector } : { scope: sourceOf({ ...target, path: '' }) }),
  };
}

export const textBodies = (note: string, tags: string[]): JsonObject[] => [
  ...(note === ''
    ? []
    : [{ type: 'TextualBody', purpose: 'commenting', format: 'text/markdown', value: note }]),
  ...[...tags].sort().map((value) => ({ type: 'TextualBody', purpose: 'tagging', value })),
];

/** All but the audio. */
export const bodiesOf = ({
  note,
  tags,
  linkTo,
}: Pick<Annotation, 'note' | 'tags' | 'linkTo'>): JsonObject[] => [
  ...textBodies(note, tags),
  ...(linkTo ? [{ type: 'SpecificResource', purpose: 'linking', ...resourceOf(linkTo) }] : []),
];
