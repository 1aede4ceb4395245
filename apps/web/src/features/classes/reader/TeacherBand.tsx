import { type ReactNode, useCallback } from 'react';
import { Link } from 'wouter';
import type { MyAssignment } from '../../../data/assignments';
import { refreshClasses } from '../../../data/class-list';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { useLoaded } from '../../../lib/use-loaded';
import { dueText, handedInText } from '../assignments/wording';
import { markingHref } from './marking-address';

/** A teacher watches the hand-ins come in during a lesson. */
const REFRESH_MS = 30_000;

export function TeacherBand({ assignment }: { assignment: MyAssignment }): ReactNode {
  const profile = useProfile();
  useLoaded(
    useCallback(() => refreshClasses(profile), [profile]),
    { againMs: REFRESH_MS },
  );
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
