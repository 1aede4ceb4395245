import type { Progress, Result } from '@postil/api-schema';
import type { MyAssignment } from '../../../data/assignments';
import { t } from '../../../i18n';
import { formatDateTime } from '../../../i18n/format';

/** A hand-in that took longer than this to arrive was made offline. */
const ON_ITS_WAY_MS = 60_000;

export function dueText({ due, isOverdue }: MyAssignment): string | undefined {
  if (!due) return undefined;
  const time = formatDateTime(due);
  return isOverdue ? t('Was due {time}', { time }) : t('Due {time}', { time });
}

const notesText = (count: number): string => t('{count, plural, one {# note} other {# notes}}', { count });

export const noteCountText = ({ notesAsked: asked, noteCount: count }: MyAssignment): string | false =>
  count < asked
    ? t('{count, number} of {asked, plural, one {# note} other {# notes}}', { count, asked })
    : count > 0 && notesText(count);

export const writtenText = ({ notes, replies }: Result): string =>
  replies === 0
    ? notesText(notes)
    : t('{notes, plural, one {# note} other {# notes}}, {replies, plural, one {# reply} other {# replies}}', {
        notes,
        replies,
      });

export const handedInText = ({ handedInCount: count = 0, schoolClass }: MyAssignment): string =>
  t('{count, number} of {total, number} handed in', { count, total: schoolClass.learnerCount });

export function resultText({ handedIn, late, opened }: Pick<Result, 'handedIn' | 'late' | 'opened'>): string {
  if (handedIn) return late ? t('Handed in late') : t('Handed in');
  return opened ? t('Opened') : t('Not opened');
}

export function statusText({ status, isUnsent, isLate: late }: MyAssignment): string {
  if (status === 'handed-in' && isUnsent) return t('Handed in, not sent yet');
  return resultText({ handedIn: status === 'handed-in', late, opened: status === 'opened' });
}

export const arrivedLater = ({ handedInAt = '', receivedAt = '' }: Progress): boolean =>
  Date.parse(receivedAt) - Date.parse(handedInAt) > ON_ITS_WAY_MS;

/** When it was handed in, and when that arrived if it had to wait. */
export const handInTimes = (progress: Progress): string[] => [
  ...(progress.handedInAt ? [t('Handed in {time}', { time: formatDateTime(progress.handedInAt) })] : []),
  ...(arrivedLater(progress) ? [t('Arrived {time}', { time: formatDateTime(progress.receivedAt!) })] : []),
];

export const whatTeacherSees = (): string =>
  t(
    'Your teacher sees when you open an assignment and hand it in, and the notes and replies that you share with the class or your small group. While your notes go there, its members also see which page you have open. Your private notes and your other reading stay private.',
  );
