import { searchIn } from '@postil/search';
import { t } from '../../i18n';

/** A pack's topic as a screen names it. */
export function topicLabel(topic: string): string {
  const query = searchIn(topic);
  return query ? t('Best results for “{query}”', { query }) : topic;
}
