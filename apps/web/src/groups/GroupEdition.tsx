import type { Layer, Pin } from '@postil/api-schema';
import { type ReactNode, useEffect } from 'react';
import { serverArchives } from '../archives/catalog';
import { t } from '../i18n';
import { useProfile } from '../session/profile';
import { savedStore } from '../state/saved-store';
import { useStore } from '../state/store';
import { SelectField } from '../ui/Field';
import { toastError } from '../ui/Toasts';

/** Each group's pinned edition as last seen, so that it also opens offline. */
const pins = savedStore<Record<string, string | null>>('pins', {});

const remember = (layerId: string, { archive }: Pin): void => pins.set({ ...pins.get(), [layerId]: archive });

export function usePinnedEdition(layerId: string): string | undefined {
  const { api, account } = useProfile();
  useEffect(() => {
    if (account)
      api.get<Pin>(`api/layers/${layerId}/pin`).then(
        (pin) => remember(layerId, pin),
        () => {},
      );
  }, [api, account, layerId]);
  const pinned = useStore(pins)[layerId];
  return serverArchives().find(({ name }) => name === pinned)?.name;
}

/** Lets a moderator keep the group on one edition, such as for a school year. */
export function GroupEdition({ group, pinned }: { group: Layer; pinned?: string }): ReactNode {
  const { api } = useProfile();
  const editions = serverArchives().filter(({ work }) => work === group.work);
  if (editions.length === 0) return null;
  const pin = (archive: string | null): void =>
    void api
      .send<Pin>('PUT', `api/layers/${group.id}/pin`, { archive })
      .then((made) => remember(group.id, made), toastError);
  return (
    <section className="panel stack">
      <SelectField
        label={t('The edition that this group reads')}
        value={pinned ?? ''}
        onChange={(event) => pin(event.target.value || null)}
      >
        <option value="">{t('Whichever the library uses')}</option>
        {editions.map(({ name }) => (
          <option key={name} value={name}>
            {name}
          </option>
        ))}
      </SelectField>
      <p className="muted small">
        {t('An edition that you choose is pinned: the server keeps it when newer ones arrive.')}
      </p>
    </section>
  );
}
