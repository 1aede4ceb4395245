import type { ReactNode } from 'react';
import { t } from '../../i18n';
import { Checkbox, Field } from '../../ui/Field';

/** A stored key is never shown again: it can only be kept, replaced or removed. */
export function KeyField({ label, hasKey }: { label: string; hasKey: boolean }): ReactNode {
  return (
    <>
      <Field
        label={label}
        name="key"
        type="password"
        autoComplete="new-password"
        dir="ltr"
        hint={
          hasKey
            ? t('A key is stored. Leave this empty to keep it.')
            : t('It is stored encrypted, and never shown again.')
        }
      />
      {hasKey && <Checkbox name="forget">{t('Remove the stored key')}</Checkbox>}
    </>
  );
}

export const keyFrom = ({ key, forget }: Record<string, string>): string | null | undefined =>
  key?.trim() || (forget ? null : undefined);
