import { formatSize, type PlanError } from '@postil/planner';
import { searchIn } from '@postil/search';
import { ApiError } from '@postil/sync-client';
import type { ReactNode } from 'react';
import { topicLabel } from '../../data/archives/topic-label';
import { t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { Button } from '../../ui/Button';
import { Failure } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import type { PlanChoices } from './plan-choices';

interface PlanTroubleProps {
  error: unknown;
  choices: PlanChoices;
  onMended(choices: PlanChoices): void;
}

/** Says why a request has no plan, and offers the change that would give it one. */
export function PlanTrouble({ error, choices, onMended }: PlanTroubleProps): ReactNode {
  const { unknownTopics, leastBytes } = (
    error instanceof ApiError ? error.problem : {}
  ) as PlanError['details'];

  function replace(unknown: string[], by: string[]): void {
    const swap = (names: string[]): string[] => [
      ...new Set(names.flatMap((name) => (unknown.includes(name) ? by : name))),
    ];
    onMended({ ...choices, topics: swap(choices.topics), pages: swap(choices.pages) });
  }

  if (unknownTopics?.length) {
    const all = unknownTopics.map(({ topic }) => topic);
    return (
      <div className="panel stack" role="alert">
        {unknownTopics.map(({ topic, matches }) => (
          <div key={topic} className="field">
            <p>
              {matches.length > 0
                ? t('The archive has no “{topic}”. Did you mean one of these?', {
                    topic: searchIn(topic) ?? topic,
                  })
                : t('The archive has no “{topic}”.', { topic: searchIn(topic) ?? topic })}
            </p>
            <div className="row chips">
              {matches.map((match) => (
                <Button key={match} className="chip" dir="auto" onClick={() => replace([topic], [match])}>
                  <span className="one-line">{topicLabel(match)}</span>
                </Button>
              ))}
            </div>
          </div>
        ))}
        <Button onClick={() => replace(all, [])}>
          {t('{count, plural, one {Leave it out} other {Leave these # out}}', { count: all.length })}
        </Button>
      </div>
    );
  }
  if (leastBytes) {
    const budget = formatSize(leastBytes, Math.ceil);
    return (
      <Notice
        warning
        action={<Button onClick={() => onMended({ ...choices, budget })}>{t('Use this size')}</Button>}
      >
        {t('Nothing fits in so little space. You need at least {size}.', {
          size: formatBytes(leastBytes),
        })}
      </Notice>
    );
  }
  return (
    <Failure
      error={error}
      offline={t('Connect to the server to plan and make a pack.')}
      onRetry={() => onMended(choices)}
    />
  );
}
