import { MessageCircleQuestion } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useQuestions } from '../../data/notes/layer-questions';
import { isOpenQuestion } from '../../data/notes/questions';
import type { WorkspaceView } from '../../data/session/profile';
import { t } from '../../i18n';

/** With those of its handouts. */
export const layersOfGroup = ({ layers }: WorkspaceView, id: string): string[] =>
  [...layers.values()]
    .filter(({ key, record }) => key === id || record.details?.parentId === id)
    .map(({ key }) => key);

export function QuestionsLink({ href, layerIds }: { href: string; layerIds: string[] }): ReactNode {
  const count = useQuestions(layerIds)?.filter(isOpenQuestion).length;
  return (
    <Link href={href} className="button">
      <MessageCircleQuestion size={18} aria-hidden />
      {count
        ? t('{count, plural, one {# open question} other {# open questions}}', { count })
        : t('Questions')}
    </Link>
  );
}
