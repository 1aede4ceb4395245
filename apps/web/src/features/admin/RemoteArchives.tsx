import type { RemoteLink } from '@postil/api-schema';
import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import { useProfile } from '../../data/session/profile';
import { PLANNING_MS } from '../../data/transfers/run-transfer';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { Button } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';
import { toastError } from '../../ui/notify';
import { WhenLoaded } from './parts';

const ROUTE = 'api/zim/remote';

export function RemoteArchives(): ReactNode {
  const { api } = useProfile();
  const listing = useApi<RemoteLink[]>(ROUTE);
  const remove = (name: string): void =>
    void api.send('DELETE', `${ROUTE}/${encodeURIComponent(name)}`).then(listing.reload, toastError);
  return (
    <section className="panel stack" aria-label={t('Without downloading')}>
      <h2>{t('Without downloading')}</h2>
      <p className="muted small">
        {t(
          'The archive stays where it is and shows in everyone’s library. The server fetches each page as it is read.',
        )}
      </p>
      <div className="row">
        <FormDialogButton
          label={t('Add an address')}
          title={t('Add an address')}
          submit={t('Read it in place')}
          button={{ icon: Globe }}
          onSubmit={({ url }) => api.send('POST', ROUTE, { url }, PLANNING_MS).then(listing.reload)}
        >
          <Field
            name="url"
            label={t('The web address of a .zim file')}
            required
            autoCapitalize="none"
            dir="ltr"
          />
        </FormDialogButton>
      </div>
      <WhenLoaded from={listing}>
        {(links) => (
          <ul className="divided" hidden={links.length === 0}>
            {links.map(({ name, url }) => (
              <li key={name}>
                <div className="row">
                  <bdi className="grow">{name}</bdi>
                  <Button
                    look="quiet"
                    aria-label={t('Remove {title}', { title: name })}
                    onClick={() => remove(name)}
                  >
                    {t('Remove')}
                  </Button>
                </div>
                <p className="muted small one-line" dir="ltr">
                  {url}
                </p>
              </li>
            ))}
          </ul>
        )}
      </WhenLoaded>
    </section>
  );
}
