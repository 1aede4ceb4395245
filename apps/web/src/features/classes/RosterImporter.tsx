import type { RosterImport, RosterPreview, SignInCard } from '@postil/api-schema';
import { FileSpreadsheet } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { useDraft } from '../../data/session/drafts';
import { useProfile } from '../../data/session/profile';
import { t } from '../../i18n';
import { Button, FileButton } from '../../ui/Button';
import { TextAreaField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';
import { type Choices, hasNames, queryOf, RosterChoices } from './RosterChoices';
import { RosterRows } from './RosterRows';
import { PASSWORDS_MS } from './use-members';

export function RosterImporter({
  route,
  onImported,
}: {
  route: string;
  onImported(cards: SignInCard[]): void;
}): ReactNode {
  const { api } = useProfile();
  const task = useTask();
  const [pasted, setPasted] = useDraft(route);
  const [shown, setShown] = useState<RosterPreview & { file: Blob; choices: Choices }>();
  const [choices, setChoices] = useState<Choices>({});
  const lastAsked = useRef<Choices>(undefined);

  async function post<Reply>(path: string, body: Blob, query: string): Promise<Reply> {
    const response = await api.fetch(`${route}/${path}?${query}`, { method: 'POST', body }, PASSWORDS_MS);
    return (await response.json()) as Reply;
  }
  function preview(file: Blob, asked: Choices = {}): void {
    setChoices((lastAsked.current = asked));
    task.run(async () => {
      const reply = await post<RosterPreview>('roster/preview', file, `${queryOf(asked)}&allowUnclear=true`);
      if (lastAsked.current === asked) setShown({ ...reply, file, choices: asked });
    });
  }
  function close(): void {
    lastAsked.current = undefined;
    setShown(undefined);
  }

  if (!shown) {
    return (
      <section className="panel stack" aria-label={t('Add learners')}>
        <h2>{t('Add learners')}</h2>
        <TextAreaField
          label={t('Names, one on each line, or cells from a spreadsheet')}
          rows={4}
          spellCheck={false}
          value={pasted}
          onChange={(event) => setPasted(event.target.value)}
        />
        <Notice warning>{task.error}</Notice>
        <div className="row">
          <Button
            look="primary"
            disabled={!pasted.trim() || task.busy}
            onClick={() => preview(new Blob([pasted]))}
          >
            {t('Check the list')}
          </Button>
          <FileButton
            icon={FileSpreadsheet}
            accept=".csv,.tsv,.txt,.xlsx,.xls,.zip"
            disabled={task.busy}
            onFile={(file) => preview(file)}
          >
            {t('Choose an Excel or CSV file')}
          </FileButton>
        </div>
      </section>
    );
  }

  const { rows, skipped, layout, codePage, file } = shown;
  const refused = rows.filter(({ problem }) => problem);
  // Only what the teacher has seen is imported.
  const isCurrent = shown.choices === choices;
  const count = rows.length - refused.length;
  const confirm = (): void =>
    task.run(async () => {
      const query = `${queryOf(choices)}&skipProblems=${refused.length > 0}`;
      const { cards } = await post<RosterImport>('roster', file, query);
      close();
      setPasted('');
      onImported(cards);
    });
  return (
    <section className="panel stack" aria-label={t('Check the list')}>
      <h2>{t('Check the list')}</h2>
      <Notice>
        {!hasNames(layout) && t('It is not clear which column holds the names. Choose it below.')}
      </Notice>
      <RosterChoices
        layout={layout}
        codePage={codePage}
        choices={choices}
        onChange={(changed) => preview(file, changed)}
      />
      {!isCurrent && <Notice warning>{task.error}</Notice>}
      <Notice warning>
        {refused.length > 0 &&
          t(
            '{count, plural, one {# row has a problem} other {# rows have problems}}. You can correct the list and import it again: nobody is added twice.',
            { count: refused.length },
          )}
      </Notice>
      <RosterRows rows={rows} skipped={skipped} />
      {isCurrent && <Notice warning>{task.error}</Notice>}
      <div className="row">
        <Button look="primary" disabled={count === 0 || !isCurrent || task.busy} onClick={confirm}>
          {task.busy
            ? t('Working…')
            : t('{count, plural, one {Import # person} other {Import # people}}', { count })}
        </Button>
        <Button disabled={task.busy} onClick={close}>
          {t('Back')}
        </Button>
      </div>
    </section>
  );
}
