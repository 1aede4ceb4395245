import './questions.css';
import { MessageCircleQuestion } from 'lucide-react';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import { useLibrary } from '../../data/archives/catalog';
import { groupEdition } from '../../data/archives/pinned-edition';
import { pageName } from '../../data/notes/entries';
import { useQuestions } from '../../data/notes/layer-questions';
import type { PageNote } from '../../data/notes/page-notes';
import { isOpenQuestion } from '../../data/notes/questions';
import { useIsPartial } from '../../data/notes/use-others';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { EmptyState, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { NoteThread, Passage } from '../notes';
import { type AskedPassage, rankPassages } from './rank';

const PASSAGES_AT_ONCE = 20;

function QuestionCard({ question, namesGroup }: { question: PageNote; namesGroup: boolean }): ReactNode {
  const [editing, setEditing] = useState(false);
  return (
    <li className="note-card" data-color={question.entry.annotation.color}>
      <NoteThread thread={question} isOpen editing={editing} onEditing={setEditing} namesGroup={namesGroup} />
    </li>
  );
}

interface PassageProps {
  passage: AskedPassage;
  isOpen: boolean;
  namesGroup: boolean;
}

function PassageQuestions({ passage, isOpen, namesGroup }: PassageProps): ReactNode {
  const { place, questions, people } = passage;
  const { entry } = questions[0]!;
  const archive = groupEdition(entry.layer.key, place.work) ?? place.work;
  return (
    <li className="panel stack asked-passage" data-color={entry.annotation.color}>
      <div className="row">
        <h3 className="grow" dir="auto">
          <Link href={readerHref({ archive, path: place.path, mark: entry.key })}>{pageName(place)}</Link>
        </h3>
        <span className={isOpen ? 'badge warning' : 'badge'}>
          {isOpen
            ? t('{count, plural, one {# person is waiting} other {# people are waiting}}', { count: people })
            : t('{count, plural, one {# person asked} other {# people asked}}', { count: people })}
        </span>
      </div>
      <Passage entry={entry} place={place} />
      <ul className="stack">
        {questions.map((question) => (
          <QuestionCard key={question.markId} question={question} namesGroup={namesGroup} />
        ))}
      </ul>
    </li>
  );
}

/** The questions of some layers by passage, the most asked first, to be answered where they stand. */
export function QuestionQueue({ layerIds }: { layerIds: string[] }): ReactNode {
  const { engine } = useProfile();
  useLibrary();
  useEffect(() => engine.watchGroups(), [engine]);
  const all = useQuestions(layerIds);
  const isPartial = useIsPartial();
  const [isOpen, setOpen] = useState(true);
  const [limit, setLimit] = useState(PASSAGES_AT_ONCE);
  /** The order stands still while someone types in the list, or a classmate's "me too" would take the field away. */
  const [heldOrder, setHeldOrder] = useState<string[]>();
  const listed = useMemo(
    () => all?.filter((question) => isOpenQuestion(question) === isOpen) ?? [],
    [all, isOpen],
  );
  const ranked = useMemo(() => rankPassages(listed), [listed]);
  if (!all) return <Loading label={t('Loading')} />;

  const placeInOrder = ({ key }: AskedPassage): number =>
    heldOrder?.includes(key) ? heldOrder.indexOf(key) : ranked.length + limit;
  const shown = [...ranked].sort((a, b) => placeInOrder(a) - placeInOrder(b)).slice(0, limit);
  const namesGroup = new Set(all.map(({ entry }) => entry.layer.record.details?.title)).size > 1;
  const openCount = isOpen ? listed.length : all.length - listed.length;
  const view = (wanted: boolean, label: string): ReactNode => (
    <Button
      look="quiet"
      aria-pressed={isOpen === wanted}
      onClick={() => [setOpen(wanted), setHeldOrder(undefined)]}
    >
      {label}
    </Button>
  );
  return (
    <section className="stack question-queue" aria-label={t('Questions')}>
      <h2 className="visually-hidden">{t('Questions')}</h2>
      <div className="row">
        {view(true, t('Open ({count, number})', { count: openCount }))}
        {view(false, t('Answered ({count, number})', { count: all.length - openCount }))}
      </div>
      <Notice>{isPartial && t('Some notes by other people may not be on this device yet.')}</Notice>
      {shown.length === 0 ? (
        <EmptyState
          icon={MessageCircleQuestion}
          title={isOpen ? t('No open questions') : t('No answered questions')}
        >
          {all.length === 0 && t('To ask one, select a passage while you read.')}
        </EmptyState>
      ) : (
        <ul
          className="stack"
          onFocus={({ target }) =>
            setHeldOrder(target.matches('textarea') ? shown.map(({ key }) => key) : undefined)
          }
        >
          {shown.map((passage) => (
            <PassageQuestions key={passage.key} passage={passage} isOpen={isOpen} namesGroup={namesGroup} />
          ))}
        </ul>
      )}
      {ranked.length > limit && (
        <Button onClick={() => setLimit(limit + PASSAGES_AT_ONCE)}>{t('Show more')}</Button>
      )}
    </section>
  );
}
