import type { ReactNode } from 'react';
import { chooseLanguage, chosenLanguage } from '../i18n/choice';
import { LANGUAGES } from '../i18n/languages';
import { speaking, t } from '../i18n/translate';
import { useStore } from '../lib/store';
import { SelectField } from './Field';
import { Notice } from './Notice';
import { useTask } from './use-task';

export function LanguageChooser({ autoFocus }: { autoFocus?: boolean }): ReactNode {
  const chosen = useStore(chosenLanguage);
  const task = useTask();
  return (
    <>
      <SelectField
        label={t('Language of the app')}
        data-autofocus={autoFocus || undefined}
        value={chosen}
        onChange={({ target }) => task.run(() => chooseLanguage(target.value))}
      >
        <option value="">{t('Same as this device')}</option>
        {LANGUAGES.map(({ code, name }) => (
          <option key={code} value={code} lang={code}>
            {name}
          </option>
        ))}
      </SelectField>
      {speaking.get().language.byModel && (
        <p className="muted small">{t('Translated by a language model, and not checked by a person.')}</p>
      )}
      <Notice warning>
        {task.error &&
          t('That language is not on this device yet. Try again when the server can be reached.')}
      </Notice>
    </>
  );
}
