import type { ArchiveSummary, PackOption, PackOptionId, Plan } from '@postil/api-schema';
import { Download } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { msg, t } from '../../i18n';
import { formatBytes, formatFacts } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { Meter } from '../../ui/Meter';
import { Notice } from '../../ui/Notice';

const NAMES: Record<PackOptionId, string> = {
  requested: msg('As you asked'),
  text: msg('Without pictures'),
  deep: msg('More links, without pictures'),
  illustrated: msg('Fewer links, with pictures'),
  slice: msg('A small sample of everything'),
};

const articleCount = (count: number): string =>
  t('{count, plural, one {# article} other {# articles}}', { count });

type Span = [least: number, most: number];

const sizeOf = (bytes: number, span?: Span): string =>
  span
    ? t('{least} to {most}', { least: formatBytes(span[0]), most: formatBytes(span[1]) })
    : formatBytes(bytes);

interface AgainstBudgetProps {
  bytes: number;
  span?: Span;
  budgetBytes: number;
}

function AgainstBudget({ bytes, span, budgetBytes }: AgainstBudgetProps): ReactNode {
  const sizes = { size: sizeOf(bytes, span), budget: formatBytes(budgetBytes) };
  const label = t('{size} of {budget}', sizes);
  return (
    <span className="against-budget">
      <Meter label={label} fraction={bytes / budgetBytes} tone={bytes > budgetBytes ? 'over' : undefined} />
      <span className="figure" aria-hidden>
        {label}
      </span>
    </span>
  );
}

function OptionFacts({ option, hasTopics }: { option: PackOption; hasTopics: boolean }): ReactNode {
  const { id, articles, depth, media, transferBytes, range, cut, sampleTitles } = option;
  const facts = [
    range
      ? t('{least, number} to {most, plural, one {# article} other {# articles}}', {
          least: range.articles[0],
          most: range.articles[1],
        })
      : articleCount(articles),
    hasTopics &&
      id !== 'slice' &&
      t('{depth, plural, =0 {only the topics} one {# link away} other {# links away}}', { depth }),
    media === 'all' ? t('with pictures') : t('text only'),
    cut && t('cut to fit'),
    t('{size} to fetch', { size: sizeOf(transferBytes, range?.transferBytes) }),
  ];
  return (
    <>
      <span className="small">{formatFacts(facts)}</span>
      <span className="muted small one-line" dir="auto">
        {sampleTitles.join(' · ')}
      </span>
    </>
  );
}

interface OptionsProps {
  plan: Plan;
  hasTopics: boolean;
  busy: boolean;
  onTake(option: PackOptionId): void;
}

export function Options({ plan, hasTopics, busy, onTake }: OptionsProps): ReactNode {
  const [chosen, setChosen] = useState(plan.options[0]);
  return (
    <div className="stack">
      <div className="stack" role="radiogroup" aria-label={t('Options')}>
        {plan.options.map((option) => (
          <label key={option.id} className="panel pack-option" data-chosen={option === chosen}>
            <span className="row">
              <input
                type="radio"
                name="option"
                checked={option === chosen}
                onChange={() => setChosen(option)}
              />
              <strong className="grow">{t(NAMES[option.id])}</strong>
              <span className="badge">{option.exact ? t('exact') : t('estimated')}</span>
            </span>
            <AgainstBudget
              bytes={option.diskBytes}
              span={option.range?.diskBytes}
              budgetBytes={plan.budgetBytes}
            />
            <OptionFacts option={option} hasTopics={hasTopics} />
          </label>
        ))}
      </div>
      <Notice warning>
        {!plan.options.some(({ id }) => id === 'requested') &&
          t('No article fits with the choices that you made, so only other options are shown.')}
      </Notice>
      <Notice warning>
        {plan.canIndex === false && t('This server cannot write a search index, so the pack will have none.')}
      </Notice>
      <Notice>
        {chosen?.wholeIsCheaper &&
          plan.sampledBytes > 0 &&
          t('For the server, fetching the whole archive ({size}) would use about the same amount of data.', {
            size: formatBytes(plan.source.sizeBytes),
          })}
      </Notice>
      {plan.sampledBytes > 0 && (
        <p className="muted small">
          {t('To plan this, the server fetched {size} of the archive. Its limit is {limit}.', {
            size: formatBytes(plan.sampledBytes),
            limit: formatBytes(plan.sampleCapBytes),
          })}
        </p>
      )}
      <Button look="primary" icon={Download} disabled={busy || !chosen} onClick={() => onTake(chosen!.id)}>
        {t('Download this pack')}
      </Button>
    </div>
  );
}

interface WholeArchiveProps {
  archive: ArchiveSummary;
  budgetBytes?: number;
  busy: boolean;
  onTake(): void;
}

export function WholeArchive({ archive, budgetBytes, busy, onTake }: WholeArchiveProps): ReactNode {
  const { sizeBytes } = archive;
  return (
    <section className="panel stack" aria-label={t('The whole archive')}>
      <h2>{t('The whole archive')}</h2>
      {budgetBytes && <AgainstBudget bytes={sizeBytes} budgetBytes={budgetBytes} />}
      <div className="row">
        <p className="small whole-facts">
          {articleCount(archive.articleCount)}
          {budgetBytes && sizeBytes > budgetBytes && ` · ${t('more than the space to use')}`}
        </p>
        <Button icon={Download} disabled={busy} onClick={onTake}>
          {t('Download all {size}', { size: formatBytes(sizeBytes) })}
        </Button>
      </div>
    </section>
  );
}
