import type { ArchiveSummary, PackRequest, Plan } from '@postil/api-schema';
import { isFocusLost, moveFocus } from '@postil/reader-frame';
import { ApiError } from '@postil/sync-client';
import { PackageSearch, UserRound } from 'lucide-react';
import { type ReactNode, useCallback, useEffect, useLayoutEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import { plannerHref } from '../../data/addresses/screen-addresses';
import type { DeviceArchive } from '../../data/device/records';
import { useProfile } from '../../data/session/profile';
import { keepArchive, takePack } from '../../data/transfers/actions';
import { PLANNING_MS } from '../../data/transfers/run-transfer';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { EmptyState, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';
import { Options, WholeArchive } from './Options';
import { defaultBudget, firstChoices, type PlanChoices, readSize, toRequest } from './plan-choices';
import { PlanForm } from './PlanForm';
import { PlanTrouble } from './PlanTrouble';
import { ReadInPlace } from './ReadInPlace';

/** Few would cut down an archive of this size, so taking it whole comes first. */
const SMALL_BYTES = 100e6;

interface PlannerProps {
  /** What the server is asked to cut the pack from. */
  source: string;
  /** Set when that is in the server's library. */
  archive?: ArchiveSummary;
  /** The pack that the new one replaces. */
  old?: DeviceArchive;
  page?: string;
  freeBytes?: number;
  onBegun(transferKey: string): void;
}

export function Planner({ source, archive, old, page, freeBytes, onBegun }: PlannerProps): ReactNode {
  const { account, api } = useProfile();
  const [choices, setChoices] = useState(() => firstChoices(freeBytes, old, page));
  const [asked, setAsked] = useState<PlanChoices>();
  const taking = useTask();
  const results = useRef<HTMLDivElement>(null);

  const { value: answer, error } = useLoaded(
    useCallback(async (): Promise<{ request: PackRequest; plan: Plan } | undefined> => {
      if (!asked) return undefined;
      const request = toRequest(source, asked);
      const plan = await api.send<Plan>('POST', 'api/zim/plan', request, PLANNING_MS);
      return { request: { ...request, index: plan.canIndex }, plan };
    }, [api, source, asked]),
  );
  // On a phone the answer is below the form.
  useEffect(() => {
    if (asked) results.current?.scrollIntoView({ block: 'nearest' });
  }, [asked, answer, error]);
  // The button that asked was disabled meanwhile, and lost the focus. This comes before it takes it back.
  useLayoutEffect(() => {
    if ((answer || error) && isFocusLost())
      moveFocus(() => results.current?.querySelector<HTMLElement>('input:checked, button'));
  }, [answer, error]);

  function ask(next: PlanChoices): void {
    const fresh = { ...next };
    setChoices(fresh);
    setAsked(fresh);
  }

  const take = (begin: () => Promise<string>): void => taking.run(() => begin().then(onBegun));
  const budgetBytes = account ? readSize(choices.budget) : defaultBudget(freeBytes);
  const isPlanning = asked === choices && !answer && !error;

  function outcome(): ReactNode {
    if (asked !== choices) {
      return (
        <EmptyState icon={PackageSearch} title={t('Take only what you need')}>
          {t(
            'Choose your topics, and see what fits. With no topics, a pack takes articles from the whole archive.',
          )}
        </EmptyState>
      );
    }
    if (old && !archive && error instanceof ApiError && error.status === 404)
      return (
        <Notice warning>
          {t(
            'The server no longer has this pack’s edition, nor a newer one that is as full. The pack stays as it is.',
          )}
        </Notice>
      );
    if (error) return <PlanTrouble error={error} choices={choices} onMended={ask} />;
    if (!answer) return <Loading label={t('Calculating what fits')} />;
    return (
      <Options
        plan={answer.plan}
        hasTopics={choices.topics.length > 0 && !choices.everything}
        busy={taking.busy}
        onTake={(option) => take(() => takePack(api, { ...answer.request, option }, old))}
      />
    );
  }

  const signIn = `/sign-in?${new URLSearchParams({ next: plannerHref(old?.summary.name ?? source, page) })}`;
  const whole = archive && !old && (
    <WholeArchive
      archive={archive}
      budgetBytes={budgetBytes}
      busy={taking.busy}
      onTake={() => take(() => keepArchive(archive))}
    />
  );
  const isSmall = archive !== undefined && archive.sizeBytes <= Math.min(SMALL_BYTES, freeBytes ?? Infinity);
  return (
    <div className="planner">
      {isSmall && whole && <div className="planner-first">{whole}</div>}
      {account ? (
        <PlanForm
          source={source}
          choices={choices}
          freeBytes={freeBytes}
          busy={isPlanning}
          isAnswered={asked === choices && answer !== undefined}
          onChange={setChoices}
          onSubmit={ask}
        />
      ) : (
        <div className="panel">
          <EmptyState
            icon={UserRound}
            title={t('Packs need an account')}
            action={
              <Link href={signIn} className="button">
                {t('Sign in')}
              </Link>
            }
          >
            {t('A pack holds only the topics that you choose, and the server makes it for you.')}
          </EmptyState>
        </div>
      )}
      <div className="stack">
        <div ref={results} className="stack plan-results">
          <Notice warning>
            {(budgetBytes ?? 0) > (freeBytes ?? Infinity) &&
              t(
                'That is more space than this device seems to have. A download stops when the device is full.',
              )}
          </Notice>
          {account && outcome()}
          <Notice warning>{taking.error}</Notice>
        </div>
        {!isSmall && whole}
        {account?.admin && /^https?:\/\//i.test(source) && <ReadInPlace url={source} />}
      </div>
    </div>
  );
}
