import type { Facets } from '@postil/api-schema';
import { msg, t } from '../../i18n';

/** Kiwix's tags for programs, which begin with `_`. */
const NAMES = new Map([
  ['_pictures:yes', msg('With pictures')],
  ['_pictures:no', msg('No pictures')],
  ['_videos:yes', msg('With videos')],
  ['_videos:no', msg('No videos')],
  ['_details:yes', msg('Whole articles')],
  ['_details:no', msg('Introductions only')],
  ['_ftindex:yes', msg('With a search index')],
  ['_ftindex:no', msg('No search index')],
]);

export const tagName = (tag: string): string => (NAMES.has(tag) ? t(NAMES.get(tag)!) : tag);

/** Less those for programs that mean nothing to a person, or that repeat the category. */
export const tagsToOffer = (tags: Facets = []): Facets =>
  tags.filter(({ value }) => !value.startsWith('_') || NAMES.has(value));
