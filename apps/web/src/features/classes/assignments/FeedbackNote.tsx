import type { Progress } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { t } from '../../../i18n';

/** A learner's own mark and feedback, if there are any. */
export function FeedbackNote({ progress: { mark, feedback } }: { progress: Progress }): ReactNode {
  if (!mark && !feedback) return null;
  return (
    <div className="feedback-note">
      <p className="row small">
        {mark && <strong className="other-person">{t('Mark: {mark}', { mark })}</strong>}
        <span className="muted">{t('From your teacher. No other learner sees this.')}</span>
      </p>
      {feedback && (
        <p className="typed-text" dir="auto">
          {feedback}
        </p>
      )}
    </div>
  );
}
