import './revision.css';
import { type Card, daysUntilDue } from '@postil/annotations';
import { CircleCheck, Download, GalleryVerticalEnd } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useParams } from 'wouter';
import { useCards } from '../../data/cards/use-cards-due';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { FormDialogButton } from '../../ui/Dialog';
import { EmptyState } from '../../ui/EmptyState';
import { Field } from '../../ui/Field';
import { Screen } from '../../ui/Screen';
import { CardList } from './CardList';
import { ReviewSession } from './ReviewSession';

/** As an English Anki names them. */
const ANKI_NOTE_TYPES = { basic: 'Basic', cloze: 'Cloze' };

function whenNext(cards: Card[]): string | undefined {
  const waits = cards.map((card) => daysUntilDue(card, Date.now()));
  const days = waits.reduce((least, each) => Math.min(least, each), Infinity);
  const count = waits.filter((each) => each === days).length;
  if (count === 0) return undefined;
  return days === 1
    ? t('{count, plural, one {# card comes} other {# cards come}} back tomorrow.', { count })
    : t(
        '{count, plural, one {# card comes} other {# cards come}} back in {days, plural, one {# day} other {# days}}.',
        { count, days },
      );
}

function ExportForAnki({ cards }: { cards: Card[] }): ReactNode {
  const profile = useProfile();
  const { basic, cloze } = ANKI_NOTE_TYPES;
  return (
    <FormDialogButton
      label={t('Export for Anki')}
      title={t('{count, plural, one {Export # card} other {Export # cards}}', { count: cards.length })}
      submit={t('Save the file')}
      button={{ icon: Download }}
      onSubmit={async (names) =>
        (await import('../../data/cards/card-files')).saveForAnki(profile, cards, {
          basic: names.basic?.trim() || basic,
          cloze: names.cloze?.trim() || cloze,
        })
      }
    >
      <p>{t('Import the file in Anki. A newer file updates the same cards. Anki keeps its own schedule.')}</p>
      <details>
        <summary>{t('My Anki is not in English')}</summary>
        <div className="stack">
          <p className="muted small">{t('Type the names that your Anki gives these two note types.')}</p>
          <Field label={t('Note type for questions')} name="basic" dir="auto" defaultValue={basic} />
          <Field label={t('Note type for hidden words')} name="cloze" dir="auto" defaultValue={cloze} />
        </div>
      </details>
    </FormDialogButton>
  );
}

export function RevisionScreen(): ReactNode {
  const { engine } = useProfile();
  const { all, due } = useCards();
  const isReviewing = useParams<{ step?: string }>().step === 'today';
  useEffect(() => void engine.syncNow(), [engine]);

  if (all.length === 0)
    return (
      <Screen title={t('Revision')} width="medium">
        <EmptyState
          icon={GalleryVerticalEnd}
          title={t('You have no cards yet')}
          action={
            <Link href="/notebook" className="button">
              {t('Open the notebook')}
            </Link>
          }
        >
          {t(
            'Press “Make a card” on any note. Postil asks you again before you forget. Only you see your cards.',
          )}
        </EmptyState>
      </Screen>
    );
  if (isReviewing)
    return (
      <Screen
        title={t('Revision')}
        width="medium"
        actions={
          <Link href="/revision" className="button quiet">
            {t('All cards')}
          </Link>
        }
      >
        <ReviewSession due={due}>
          <EmptyState alert icon={CircleCheck} title={t('Done for today')}>
            {whenNext(all)}
          </EmptyState>
        </ReviewSession>
      </Screen>
    );
  return (
    <Screen title={t('Revision')} width="medium" actions={<ExportForAnki cards={all} />}>
      <div className="panel row revision-today" data-due={due.length > 0 || undefined}>
        <div className="grow">
          <h2>
            {due.length > 0
              ? t('{count, plural, one {# card} other {# cards}} for today', { count: due.length })
              : t('No cards for today')}
          </h2>
          <p className="muted small">
            {due.length > 0 ? t('Only you see your cards and answers.') : whenNext(all)}
          </p>
        </div>
        {due.length > 0 && (
          <Link href="/revision/today" className="button primary">
            {t('Revise')}
          </Link>
        )}
      </div>
      <CardList cards={all} />
    </Screen>
  );
}
