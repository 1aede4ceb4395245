import type { Handout } from '@postil/api-schema';
import { FileDown } from 'lucide-react';
import { type ReactNode, useCallback } from 'react';
import { keepHandout } from '../../data/device/handout-copies';
import { useStoredArchives } from '../../data/device/stored-archives';
import { t } from '../../i18n';
import { useLoaded } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { EmptyState, Failure, Loading } from '../../ui/EmptyState';
import { Screen } from '../../ui/Screen';
import { TransferCard } from './TransferCard';

/** Stands in for the reader while a handout comes to this device. */
export default function HandoutArriving({ handout }: { handout: Handout }): ReactNode {
  const transfer = useStoredArchives().transfers.find(({ name }) => name === handout.archive.name);
  const {
    value: isBegun,
    error,
    reload,
  } = useLoaded(useCallback(() => keepHandout(handout).then(() => true), [handout]));
  return (
    <Screen title={t('Handout')} width="medium">
      {transfer ? (
        <>
          <TransferCard transfer={transfer} />
          <p className="muted small">
            {t('It opens when the download is finished. After that, it also opens offline.')}
          </p>
        </>
      ) : error ? (
        <Failure error={error} offline="" onRetry={reload} />
      ) : isBegun ? (
        <EmptyState
          icon={FileDown}
          title={t('This handout is not on this device')}
          action={
            <Button look="primary" onClick={reload}>
              {t('Download it')}
            </Button>
          }
        />
      ) : (
        <Loading label={t('Loading')} />
      )}
    </Screen>
  );
}
