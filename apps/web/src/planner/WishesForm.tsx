import { type ReactNode, useState } from 'react';
import { t } from '../i18n';
import { shell } from '../platform/shell';
import { formatBytes } from '../state/format';
import { Button } from '../ui/Button';
import { Checkbox, Field, SelectField } from '../ui/Field';
import { Chips, TopicsField } from './TopicsField';
import { titlesIn, type Wishes } from './wishes';

interface WishesFormProps {
  source: string;
  wishes: Wishes;
  freeBytes?: number;
  busy: boolean;
  isAnswered: boolean;
  onChange(wishes: Wishes): void;
  onSubmit(wishes: Wishes): void;
}

const DEPTHS = [0, 1, 2, 3, 4, 5];

export function WishesForm({
  source,
  wishes,
  freeBytes,
  busy,
  isAnswered,
  onChange,
  onSubmit,
}: WishesFormProps): ReactNode {
  const [typed, setTyped] = useState('');
  const change = (changes: Partial<Wishes>): void => onChange({ ...wishes, ...changes });
  const sizeField = (name: 'budget' | 'maxArticle' | 'maxTransfer'): object => ({
    value: wishes[name],
    dir: 'ltr',
    autoComplete: 'off',
    onChange: ({ target }: { target: HTMLInputElement }) => change({ [name]: target.value }),
  });
  return (
    <form
      className="panel stack"
      onSubmit={(event) => {
        event.preventDefault();
        setTyped('');
        onSubmit({ ...wishes, topics: [...new Set([...wishes.topics, ...titlesIn(typed)])] });
      }}
    >
      <Field
        label={t('Room to use')}
        required
        hint={
          freeBytes === undefined
            ? t('This browser does not say how much room is free.')
            : t('Postil may use about {size} more on this device.', { size: formatBytes(freeBytes) })
        }
        {...sizeField('budget')}
      />
      <TopicsField
        source={source}
        topics={wishes.topics}
        typed={typed}
        onTyped={setTyped}
        onChange={(topics) => change({ topics })}
      />
      {wishes.pages.length > 0 && (
        <fieldset className="field">
          <legend>{t('Single articles')}</legend>
          <Chips label={t('Chosen articles')} names={wishes.pages} onChange={(pages) => change({ pages })} />
        </fieldset>
      )}
      <SelectField
        label={t('How far to follow links')}
        value={wishes.depth}
        onChange={({ target }) => change({ depth: Number(target.value) })}
      >
        {[...new Set([...DEPTHS, wishes.depth])].map((depth) => (
          <option key={depth} value={depth}>
            {t('{depth, plural, =0 {Only the topics} one {# link away} other {# links away}}', { depth })}
          </option>
        ))}
      </SelectField>
      <Checkbox checked={wishes.media} onChange={({ target }) => change({ media: target.checked })}>
        {t('With pictures, sound and video')}
      </Checkbox>
      <details>
        <summary>{t('More choices')}</summary>
        <div className="stack">
          <Field label={t('Largest article')} placeholder={t('No limit')} {...sizeField('maxArticle')} />
          <Field
            label={t('Most that the server may fetch')}
            placeholder={t('No limit')}
            hint={t('For an archive that the server reads over the internet.')}
            {...sizeField('maxTransfer')}
          />
          <div hidden={Boolean(shell)}>
            <Checkbox checked={wishes.index} onChange={({ target }) => change({ index: target.checked })}>
              {t('With a search index for Kiwix')}
            </Checkbox>
            <p className="muted small">
              {t('Postil needs none. For Kiwix, save the pack as a file from Storage.')}
            </p>
          </div>
        </div>
      </details>
      <Button type="submit" look={isAnswered ? undefined : 'primary'} disabled={busy}>
        {t('Show my options')}
      </Button>
    </form>
  );
}
