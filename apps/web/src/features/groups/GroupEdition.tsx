import type { Layer } from '@postil/api-schema';
import type { ReactNode } from 'react';
import { editionsOf, sharedArchives } from '../../data/archives/catalog';
import { setPin } from '../../data/archives/pinned-edition';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { SelectField } from '../../ui/Field';
import { toastError } from '../../ui/notify';

/** Lets a moderator keep the group on one edition, such as for a school year. */
export function GroupEdition({ group, pinned }: { group: Layer; pinned?: string }): ReactNode {
  const { api, account } = useProfile();
  const editions = editionsOf(group.work, sharedArchives()).filter(
    ({ name, held }) => !held || name === pinned || account?.admin,
  );
  if (editions.length === 0) return null;
  const pin = (archive: string | null): void => void setPin(api, group.id, archive).catch(toastError);
  return (
    <section className="panel stack">
      <SelectField
        label={t('The edition that this group reads')}
        value={pinned ?? ''}
        onChange={(event) => pin(event.target.value || null)}
      >
        <option value="">{t('The edition that the library uses')}</option>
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
