import './asking.css';
import type { InferenceStatus } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Failure, Loading } from '../../ui/EmptyState';
import { Notice } from '../../ui/Notice';
import { Screen } from '../../ui/Screen';
import { useTask } from '../../ui/use-task';
import { DeviceModels } from './DeviceModels';
import { KeyField, keyFrom } from './KeyField';
import { ServerModels } from './ServerModels';
import { useInferenceStatus } from './use-inference-status';

export function ModelsScreen(): ReactNode {
  const { account } = useProfile();
  const { value: status, error, reload } = useInferenceStatus();
  return (
    <Screen title={t('Models and privacy')} width="medium">
      <section className="panel stack">
        <h2>{t('On this device')}</h2>
        <DeviceModels />
      </section>
      <section className="panel stack">
        <h2>{t('The cloud')}</h2>
        {error ? (
          <Failure error={error} offline={t('Your choice is kept on the server.')} onRetry={reload} />
        ) : status === undefined ? (
          <Loading label={t('Loading')} />
        ) : status?.cloud.allowed || status?.cloud.optedIn ? (
          <CloudConsent cloud={status.cloud} onChanged={reload} />
        ) : (
          <p className="muted">
            {t(
              'None of your questions go to the cloud. To use the cloud, you need an account and the admin’s permission.',
            )}
          </p>
        )}
      </section>
      {account?.admin && <ServerModels onChanged={reload} />}
    </Screen>
  );
}

function CloudConsent({
  cloud,
  onChanged,
}: {
  cloud: InferenceStatus['cloud'];
  onChanged(): void;
}): ReactNode {
  const { api } = useProfile();
  const task = useTask();
  const save = (consent: object): Promise<void> =>
    api.send('PUT', 'api/inference/cloud', consent).then(onChanged);
  return (
    <>
      <p className="muted">
        {cloud.optedIn
          ? t(
              'You have opted in. A question goes to OpenRouter only when you choose the cloud for it, and after you have seen what will be sent.',
            )
          : t(
              'You can opt in to send single questions to OpenRouter, a company outside the school. You see what will be sent each time.',
            )}
      </p>
      <div className="row">
        {cloud.allowed && (
          <FormDialogButton
            label={cloud.optedIn ? t('Change your key') : t('Opt in')}
            title={t('The cloud')}
            submit={cloud.optedIn ? t('Save') : t('Opt in')}
            onSubmit={(fields) => save({ optedIn: true, key: keyFrom(fields) })}
          >
            <KeyField
              label={
                cloud.hasSharedKey ? t('Your OpenRouter key, if not the school’s') : t('Your OpenRouter key')
              }
              hasKey={cloud.hasOwnKey}
            />
          </FormDialogButton>
        )}
        {cloud.optedIn && (
          <Button disabled={task.busy} onClick={() => task.run(() => save({ optedIn: false }))}>
            {t('Opt out')}
          </Button>
        )}
      </div>
      <Notice warning>{task.error}</Notice>
    </>
  );
}
