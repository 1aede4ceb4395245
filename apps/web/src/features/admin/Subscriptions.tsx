import type { Subscription } from '@postil/api-schema';
import { BellOff, BellPlus, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { sameWork } from '../../data/archives/work-names';
import { t } from '../../i18n';
import { formatBytes, formatDateTime } from '../../i18n/format';
import type { Loaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { toastError } from '../../ui/notify';
import { messageOf } from '../../ui/use-task';
import { flavourName } from './flavours';
import { Facts } from './parts';
import { useAdmin, useAdminSend } from './use-admin';

interface SubscribeProps {
  subscriptions: Loaded<Subscription[]>;
  catalogueId: string;
  of: Pick<Subscription, 'work' | 'flavour' | 'title'>;
  /** The size of the edition that subscribing would queue. */
  bringsBytes?: number | null;
}

const whileChecking = (all: Subscription[]): number =>
  all.some(({ checkedAt }) => !checkedAt) ? 1000 : 30_000;

/** Subscribes, or changes what a subscription keeps. */
export function SubscribeButton({
  subscriptions,
  catalogueId,
  of: { work, flavour, title },
  bringsBytes,
}: SubscribeProps): ReactNode {
  const send = useAdminSend();
  const made = subscriptions.value?.find((each) => sameWork(each.work, work) && each.flavour === flavour);
  const save = ({ months, days }: Record<string, string>): Promise<void> =>
    send('POST', 'subscriptions', {
      catalogueId,
      work,
      flavour,
      keepMonths: Number(months),
      keepDays: Number(days),
    }).then(subscriptions.reload);
  return (
    <FormDialogButton
      label={made ? t('Change the subscription') : t('Subscribe')}
      title={t('Subscribe to {title}', { title })}
      submit={made ? t('Save') : t('Subscribe')}
      button={{ look: 'quiet', icon: made ? undefined : BellPlus }}
      onSubmit={save}
    >
      <p>
        {t(
          'Postil checks the catalogue once a day, downloads each new edition, and deletes the old ones that it downloaded. It keeps any edition that a group has pinned.',
        )}
      </p>
      <Notice>
        {!made && bringsBytes
          ? t('The newest edition goes into the queue now: about {size}.', { size: formatBytes(bringsBytes) })
          : undefined}
      </Notice>
      <Field
        name="months"
        label={t('Keep the last edition of this many months')}
        type="number"
        min={1}
        max={1200}
        required
        defaultValue={made?.keepMonths ?? 2}
      />
      <Field
        name="days"
        label={t('Also keep every edition from this many days')}
        type="number"
        min={0}
        max={36500}
        required
        defaultValue={made?.keepDays ?? 30}
      />
    </FormDialogButton>
  );
}

export function Subscriptions(): ReactNode {
  const send = useAdminSend();
  const subscriptions = useAdmin('subscriptions', { againMs: whileChecking });
  const { value: all, reload } = subscriptions;
  const act = (method: string, path: string): void =>
    void send(method, `subscriptions/${path}`).then(reload, toastError);
  if (!all) return null;
  return (
    <section className="panel" aria-label={t('Subscriptions')}>
      <div className="row">
        <h2 className="grow">{t('Subscriptions')}</h2>
        {all.length > 0 && (
          <Button icon={RefreshCw} onClick={() => act('POST', 'check')}>
            {t('Check now')}
          </Button>
        )}
      </div>
      {all.length === 0 && (
        <p className="muted small">
          {t('Subscribe to a work in a catalogue, and its new editions are downloaded automatically.')}
        </p>
      )}
      <ul className="divided admin-list">
        {all.map((each) => (
          <li key={each.id}>
            <div className="grow">
              <h3>
                <bdi>{each.title}</bdi>
              </h3>
              <Facts>
                {each.work}
                {flavourName(each.flavour)}
                {each.checkedAt
                  ? t('Checked {time}', { time: formatDateTime(each.checkedAt) })
                  : t('Checking')}
              </Facts>
              {each.error && (
                <p className="small admin-warning" dir="auto">
                  {messageOf(each.error)}
                </p>
              )}
            </div>
            <div className="row">
              <SubscribeButton subscriptions={subscriptions} catalogueId={each.catalogueId} of={each} />
              <Button look="quiet" icon={BellOff} onClick={() => act('DELETE', each.id)}>
                {t('Unsubscribe')}
              </Button>
            </div>
          </li>
        ))}
      </ul>
    </section>
  );
}
