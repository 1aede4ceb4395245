import { CircleCheck, CircleHelp, Hand, RotateCcw } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  maySayMeToo,
  maySettle,
  setAnswered,
  setMeToo,
  stateOf,
  type Thread,
} from '../../data/notes/questions';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { Button } from '../../ui/Button';

/** Whether a question is answered, and who else has it. */
export function QuestionBar({ thread, isOpen }: { thread: Thread; isOpen: boolean }): ReactNode {
  const profile = useProfile();
  const { entry } = thread;
  const { isAnswered, meToo } = stateOf(thread);
  const others = t('{count, plural, one {# more person asks this} other {# more people ask this}}', {
    count: meToo.length,
  });
  const isSaid = meToo.includes(entry.layer.ownSidecar);
  const Icon = isAnswered ? CircleCheck : CircleHelp;
  return (
    <div className="row question-bar">
      <span className={isAnswered ? 'question-state' : 'question-state waiting'}>
        <Icon size={15} aria-hidden /> {isAnswered ? t('Answered') : t('Open question')}
      </span>
      {!isAnswered && maySayMeToo(entry) ? (
        <Button
          icon={Hand}
          className="me-too"
          aria-label={t('Me too')}
          aria-description={meToo.length > 0 ? others : undefined}
          aria-pressed={isSaid}
          onClick={() => setMeToo(profile, thread, !isSaid)}
        >
          {t('Me too')}{' '}
          {meToo.length > 0 && <b data-count={formatNumber(meToo.length)} className="note-count" />}
        </Button>
      ) : (
        !isAnswered && meToo.length > 0 && <span className="muted small">{others}</span>
      )}
      {isOpen && maySettle(entry) && (
        <Button
          icon={isAnswered ? RotateCcw : CircleCheck}
          onClick={() => setAnswered(profile, thread, !isAnswered)}
        >
          {isAnswered ? t('Open it again') : t('Mark as answered')}
        </Button>
      )}
    </div>
  );
}
