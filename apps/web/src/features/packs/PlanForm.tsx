import { type ReactNode, useState } from 'react';
import { t } from '../../i18n';
import { formatBytes } from '../../i18n/format';
import { shell } from '../../lib/mobile-shell';
import { Button } from '../../ui/Button';
import { Checkbox, Field, SelectField } from '../../ui/Field';
import { type PlanChoices, titlesIn } from './plan-choices';
import { Chips, TopicsField } from './TopicsField';

interface PlanFormProps {
  source: string;
  choices: PlanChoices;
  freeBytes?: number;
  busy: boolean;
  isAnswered: boolean;
  onChange(choices: PlanChoices): void;
  onSubmit(choices: PlanChoices): void;
}

const DEPTHS = [0, 1, 2, 3, 4, 5];

export function PlanForm({
  source,
  choices,
  freeBytes,
  busy,
  isAnswered,
  onChange,
  onSubmit,
}: PlanFormProps): ReactNode {
  const [typed, setTyped] = useState('');
  const [wasOfEverything] = useState(choices.everything);
  const change = (changes: Partial<PlanChoices>): void => onChange({ ...choices, ...changes });
  const sizeField = (name: 'budget' | 'maxArticle' | 'maxTransfer'): object => ({
    value: choices[name],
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
        onSubmit({ ...choices, topics: [...new Set([...choices.topics, ...titlesIn(typed)])] });
      }}
    >
      <Field
        label={t('Space to use')}
        required
        hint={
          freeBytes === undefined
            ? t('This browser does not say how much space is free.')
            : t('Postil may use about {size} more on this device.', { size: formatBytes(freeBytes) })
        }
        {...sizeField('budget')}
      />
      <TopicsField
        source={source}
        topics={choices.topics}
        typed={typed}
        onTyped={setTyped}
        onChange={(topics) => change({ topics })}
      />
      {choices.pages.length > 0 && (
        <fieldset className="field">
          <legend>{t('Single articles')}</legend>
          <Chips label={t('Chosen articles')} names={choices.pages} onChange={(pages) => change({ pages })} />
        </fieldset>
      )}
      {wasOfEverything && choices.topics.length + choices.pages.length > 0 && (
        <Checkbox
          checked={choices.everything}
          onChange={({ target }) => change({ everything: target.checked })}
        >
          {t('Fill the rest of the space from the whole archive')}
        </Checkbox>
      )}
      <SelectField
        label={t('How far to follow links')}
        value={choices.depth}
        onChange={({ target }) => change({ depth: Number(target.value) })}
      >
        {[...new Set([...DEPTHS, choices.depth])].map((depth) => (
          <option key={depth} value={depth}>
            {t('{depth, plural, =0 {Only the topics} one {# link away} other {# links away}}', { depth })}
          </option>
        ))}
      </SelectField>
      <Checkbox checked={choices.media} onChange={({ target }) => change({ media: target.checked })}>
        {t('With pictures, sound and video')}
      </Checkbox>
      <details>
        <summary>{t('More choices')}</summary>
        <div className="stack">
          <Field label={t('Largest article')} placeholder={t('No limit')} {...sizeField('maxArticle')} />
          <Field
            label={t('Download limit for the server')}
            placeholder={t('No limit')}
            hint={t('For an archive that the server reads over the internet.')}
            {...sizeField('maxTransfer')}
          />
          <div hidden={Boolean(shell)}>
            <Checkbox checked={choices.index} onChange={({ target }) => change({ index: target.checked })}>
              {t('With a search index for Kiwix')}
            </Checkbox>
            <p className="muted small">
              {t(
                'Postil does not need this index. To use the pack in Kiwix, save it as a file under Storage.',
              )}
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
