import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { MyAssignment } from '../../../data/assignments';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { dueText, handedInText } from '../assignments/wording';
import { markingHref } from './marking-address';

export function TeacherBand({ assignment }: { assignment: MyAssignment }): ReactNode {
  return (
    <section className="assignment-band" aria-label={t('Assignment')}>
      <div className="band-line">
        <div className="band-summary">
          <span className="band-prompt" dir="auto">
            {assignment.prompt || assignment.title}
          </span>
          <span className="muted small">{formatFacts([dueText(assignment), handedInText(assignment)])}</span>
        </div>
        <Link className="button" href={markingHref(assignment)}>
          {t('Give marks')}
        </Link>
      </div>
    </section>
  );
}
