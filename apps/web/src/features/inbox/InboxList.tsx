import './inbox.css';
import {
  AtSign,
  Check,
  ClipboardList,
  type LucideIcon,
  MessageSquareQuote,
  MessagesSquare,
  Reply,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { editionFor, useEditions } from '../../data/archives/catalog';
import { type MyAssignment, useAssignments } from '../../data/assignments';
import { type Item, markRead } from '../../data/inbox';
import { pageName } from '../../data/notes/entries';
import { personIn } from '../../data/notes/people';
import { useProfile, useWorkspaceVersion } from '../../data/session/profile';
import { msg, rich, t } from '../../i18n';
import { formatDateTime, formatFacts, formatRecentTime } from '../../i18n/format';
import { IconButton } from '../../ui/Button';
import { NoteText, Quotation } from '../notes';

const REASONS: Record<Item['reason'], { Icon: LucideIcon; headline: string }> = {
  reply: { Icon: Reply, headline: msg('<b>{name}</b> replied to you') },
  thread: { Icon: MessagesSquare, headline: msg('<b>{name}</b> replied in a thread that you are in') },
  mention: { Icon: AtSign, headline: msg('<b>{name}</b> mentioned you') },
  feedback: { Icon: MessageSquareQuote, headline: msg('<b>{name}</b> gave you feedback') },
  assignment: { Icon: ClipboardList, headline: msg('<b>{name}</b> set an assignment') },
};

function Row({
  item,
  assignment,
  isBrief,
}: {
  item: Item;
  assignment?: MyAssignment;
  isBrief?: boolean;
}): ReactNode {
  const profile = useProfile();
  const { id, reason, at, read, summary } = item;
  const { layerId = '', classId, place, quote, answers, text, mark, due } = summary;
  const { Icon, headline } = REASONS[reason];
  const layer = profile.workspace.layers.get(layerId);
  const nameOf = (by?: string): string =>
    by === profile.account?.id
      ? t('You')
      : by
        ? ((layer && personIn(layer, by)?.name) ?? t('A new member'))
        : t('Group note');
  useEditions();
  const archive = editionFor(place.work, { layerKey: layerId })?.name ?? place.work;
  const href =
    assignment?.href ??
    (classId ? `/classes/${classId}` : readerHref({ archive, path: place.path, mark: id }));
  const markAsRead = (): void => markRead(profile, [item]);
  const name = summary.name ?? nameOf(summary.by);

  return (
    <li className="inbox-item" data-unread={!read || undefined}>
      <Icon size={18} className={reason === 'reply' ? 'directional' : undefined} aria-hidden />
      <div className="stack grow">
        <div>
          <Link href={href} className="inbox-link" onClick={markAsRead}>
            {!read && <span className="visually-hidden">{t('Unread')}: </span>}
            {summary.by || summary.name
              ? rich(headline, { name, b: (words) => <bdi className="other-person">{words}</bdi> })
              : t('A group note mentions you')}
          </Link>
          <p className="muted small">{formatFacts([pageName(place), formatRecentTime(at)])}</p>
        </div>
        {!isBrief && (quote || answers?.text) && (
          <blockquote className="inbox-context">
            {quote && (
              <p className="inbox-quote" dir="auto">
                <Quotation place={{ ...place, quote }} />
              </p>
            )}
            {answers?.text && (
              <>
                <bdi className="small inbox-author">{nameOf(answers.by)}</bdi>
                <NoteText text={answers.text} />
              </>
            )}
          </blockquote>
        )}
        {(mark || due) && (
          <p className="row">
            {mark && <span className="badge action">{t('Mark: {mark}', { mark })}</span>}
            {due && <span className="badge">{t('Due {date}', { date: formatDateTime(due) })}</span>}
          </p>
        )}
        <NoteText text={text} />
      </div>
      {!read && <IconButton icon={Check} label={t('Mark as read')} onClick={markAsRead} />}
    </li>
  );
}

/** A brief list leaves out what each item answers. */
export function InboxList({ items, isBrief }: { items: Item[]; isBrief?: boolean }): ReactNode {
  useWorkspaceVersion();
  const assignments = useAssignments();
  return (
    <ul className="inbox" data-brief={isBrief || undefined}>
      {items.map((item) => (
        <Row
          key={item.id}
          item={item}
          assignment={assignments.find(({ id }) => id === item.summary.assignmentId)}
          isBrief={isBrief}
        />
      ))}
    </ul>
  );
}
