import type { RosterImport, RosterPreview, RosterRow, SignInCard } from '@postil/api-schema';
import { FileSpreadsheet } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useDraft } from '../../data/session/drafts';
import { useProfile } from '../../data/session/profile';
import { msg, t } from '../../i18n';
import { formatNumber } from '../../i18n/format';
import { translateMessage } from '../../i18n/messages';
import { Button, FileButton } from '../../ui/Button';
import { SelectField, TextAreaField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { useTask } from '../../ui/use-task';
import { PASSWORDS_MS } from './use-members';

const CODE_PAGES = {
  'windows-1252': msg('Western European'),
  'windows-1250': msg('Central European'),
  'windows-1254': msg('Turkish'),
  'windows-1257': msg('Baltic'),
  'windows-1251': msg('Cyrillic'),
  'windows-1253': msg('Greek'),
  'windows-1256': msg('Arabic'),
  'windows-1255': msg('Hebrew'),
  'windows-874': msg('Thai'),
  'windows-1258': msg('Vietnamese'),
  gb18030: msg('Simplified Chinese'),
  big5: msg('Traditional Chinese'),
  shift_jis: msg('Japanese'),
  'euc-kr': msg('Korean'),
  macintosh: msg('Western European, from a Mac'),
  cp850: msg('Western European, from MS-DOS'),
};
const ACTIONS: Record<RosterRow['action'], string> = {
  create: msg('New account'),
  join: msg('Has an account'),
  keep: msg('In the class'),
  refuse: msg('Left out'),
};

function PreviewRow({ row, name, username, role, action, problem, namesake }: RosterRow): ReactNode {
  return (
    <li className="roster-row" data-action={action}>
      <span className="muted small">{t('Row {row}', { row: formatNumber(row) })}</span>
      <span className="class-person">
        <bdi>{name}</bdi>
        {username && <code className="muted">{username}</code>}
      </span>
      <span className="row">
        {role === 'teacher' && <span className="badge">{t('Teacher')}</span>}
        <span className={`badge ${problem ? 'warning' : action === 'keep' ? '' : 'action'}`}>
          {t(ACTIONS[action])}
        </span>
      </span>
      {problem && <p className="small">{translateMessage(problem)}</p>}
      {namesake && (
        <p className="small muted">
          {t(
            'The learner {namesake} has the same name. If it is the same person, put that username in a column with the heading “Username”.',
            { namesake },
          )}
        </p>
      )}
    </li>
  );
}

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
  const [shown, setShown] = useState<RosterPreview & { file: Blob }>();

  async function post<Reply>(path: string, body: Blob, query: Record<string, string>): Promise<Reply> {
    const response = await api.fetch(
      `${route}/${path}?${new URLSearchParams(query)}`,
      { method: 'POST', body },
      PASSWORDS_MS,
    );
    return (await response.json()) as Reply;
  }
  const preview = (file: Blob, encoding = ''): void =>
    task.run(async () =>
      setShown({ ...(await post<RosterPreview>('roster/preview', file, { encoding })), file }),
    );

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
            accept=".csv,.tsv,.txt,.xlsx,.xls"
            disabled={task.busy}
            onFile={preview}
          >
            {t('Choose an Excel or CSV file')}
          </FileButton>
        </div>
      </section>
    );
  }

  const { rows, codePage, file } = shown;
  const refused = rows.filter(({ problem }) => problem);
  const count = rows.length - refused.length;
  const confirm = (): void =>
    task.run(async () => {
      const query = { encoding: codePage?.name ?? '', skipProblems: String(refused.length > 0) };
      const { cards } = await post<RosterImport>('roster', file, query);
      setShown(undefined);
      setPasted('');
      onImported(cards);
    });
  return (
    <section className="panel stack" aria-label={t('Check the list')}>
      <h2>{t('Check the list')}</h2>
      {codePage && (
        <SelectField
          label={t('If the names look wrong, choose another character set')}
          value={codePage.name}
          onChange={(event) => preview(file, event.target.value)}
        >
          {Object.entries(CODE_PAGES).map(([name, label]) => (
            <option key={name} value={name}>
              {t(label)}
            </option>
          ))}
        </SelectField>
      )}
      <Notice warning>
        {refused.length > 0 &&
          t(
            '{count, plural, one {# row has a problem} other {# rows have problems}}. You can correct the list and import it again: nobody is added twice.',
            { count: refused.length },
          )}
      </Notice>
      <ul className="divided">
        {[...refused, ...rows.filter(({ problem }) => !problem)].map((row) => (
          <PreviewRow key={row.row} {...row} />
        ))}
      </ul>
      <Notice warning>{task.error}</Notice>
      <div className="row">
        <Button look="primary" disabled={count === 0 || task.busy} onClick={confirm}>
          {task.busy
            ? t('Working…')
            : t('{count, plural, one {Import # person} other {Import # people}}', { count })}
        </Button>
        <Button disabled={task.busy} onClick={() => setShown(undefined)}>
          {t('Back')}
        </Button>
      </div>
    </section>
  );
}
