import type { Catalogue } from '@postil/api-schema';
import { ArrowLeft, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useSearchParams } from 'wouter';
import { t } from '../../i18n';
import { Button, IconButton } from '../../ui/Button';
import { FormDialogButton } from '../../ui/Dialog';
import { Field } from '../../ui/Field';
import { toastError } from '../../ui/notify';
import { Browser } from './Browser';
import { WhenLoaded } from './parts';
import { PasteList } from './PasteList';
import { useAdmin, useAdminSend } from './use-admin';

const isKiwix = ({ url }: Catalogue): boolean => new URL(url).hostname.endsWith('.kiwix.org');

/** No catalogue is contacted until the admin presses its button. */
export function Catalogues(): ReactNode {
  const send = useAdminSend();
  const catalogues = useAdmin<Catalogue[]>('catalogues');
  // In the address, so that Back leads to the catalogue, and from it to the list.
  const [params, setParams] = useSearchParams();
  const open = catalogues.value?.find(({ id }) => id === params.get('open'));
  const setOpen = (catalogue?: Catalogue): void => setParams(catalogue ? { open: catalogue.id } : {});

  async function add(fields: Record<string, string>): Promise<void> {
    setOpen(await send<Catalogue>('POST', 'catalogues', fields));
    catalogues.reload();
  }

  if (open)
    return (
      <>
        <div className="row">
          <IconButton
            icon={ArrowLeft}
            className="directional"
            label={t('All catalogues')}
            onClick={() => setOpen(undefined)}
          />
          <h2 className="grow">
            <bdi>{open.title}</bdi>
          </h2>
          <PasteList catalogues={[open]} />
        </div>
        <Browser key={open.id} catalogue={open} />
      </>
    );
  return (
    <WhenLoaded from={catalogues}>
      {(added) => (
        <>
          <div className="row">
            <FormDialogButton
              label={t('Add a catalogue')}
              title={t('Add a catalogue')}
              submit={t('Add and browse')}
              button={{ icon: Plus }}
              onSubmit={add}
            >
              <Field
                name="url"
                label={t('Address')}
                hint={t('Another Postil, a Kiwix server, or any OPDS catalogue.')}
                required
                inputMode="url"
                autoCapitalize="none"
                dir="ltr"
              />
              <Field name="title" label={t('Name (optional)')} maxLength={200} dir="auto" />
            </FormDialogButton>
            <PasteList catalogues={added} />
          </div>
          <ul className="panel divided admin-list" aria-label={t('Catalogues')}>
            {added.map((catalogue) => (
              <li key={catalogue.id}>
                <div className="grow">
                  <h2>
                    <bdi>{catalogue.title}</bdi>
                  </h2>
                  <p className="muted small">
                    <bdi>{catalogue.url}</bdi>
                  </p>
                </div>
                <div className="row">
                  <FormDialogButton
                    label={t('Remove')}
                    title={t('Remove {title}?', { title: catalogue.title })}
                    submit={t('Remove')}
                    danger
                    button={{ look: 'quiet' }}
                    onSubmit={() => send('DELETE', `catalogues/${catalogue.id}`).then(catalogues.reload)}
                  >
                    <p>
                      {t(
                        'Its subscriptions end. The archives that were downloaded from it stay in the library.',
                      )}
                    </p>
                  </FormDialogButton>
                  <Button look="primary" onClick={() => setOpen(catalogue)}>
                    {t('Browse')}
                  </Button>
                </div>
              </li>
            ))}
            {!added.some(isKiwix) && (
              <li>
                <div className="grow">
                  <h2 translate="no">Kiwix</h2>
                  <p className="muted small">
                    {t(
                      'Wikipedia, textbooks and courses in many languages. It needs the internet, and is contacted only when you ask.',
                    )}
                  </p>
                </div>
                <Button onClick={() => void add({ url: 'kiwix' }).catch(toastError)}>
                  {t('Browse Kiwix')}
                </Button>
              </li>
            )}
          </ul>
        </>
      )}
    </WhenLoaded>
  );
}
