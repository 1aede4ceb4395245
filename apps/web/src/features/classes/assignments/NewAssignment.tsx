import type { SchoolClass, Suggestion } from '@postil/api-schema';
import { type ReactNode, useCallback, useState } from 'react';
import { openArchive, sharedArchives, workTitle } from '../../../data/archives/catalog';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { groupEdition } from '../../../data/archives/pinned-edition';
import { currentWork } from '../../../data/archives/work-names';
import { changeClass, layerFor } from '../../../data/class-list';
import { useProfile } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { formatFacts } from '../../../i18n/format';
import { TYPING_PAUSE_MS, useLoaded } from '../../../lib/use-loaded';
import { Button } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import { Loading } from '../../../ui/EmptyState';
import { Checkbox, Field, Form, SelectField } from '../../../ui/Field';
import { Notice } from '../../../ui/Notice';
import { messageOf } from '../../../ui/use-task';
import { type Choices, choicesAt } from './choices';
import { DetailFields, PageFields, readDetails, TitleField } from './DetailFields';

const SHOWN_TITLES = 10;

/** What matches the words, or with none what the archive begins with. */
async function titlesIn(archive: OpenArchive, words: string): Promise<Suggestion[]> {
  if (words) return archive.suggest(words);
  const { title, mainPath } = archive.summary;
  const shelved = (await archive.shelf('', 0)).entries.flatMap(({ title, files }) =>
    files.map(({ path, label }) => ({ path, title: label ? `${title} (${label})` : title })),
  );
  return shelved.length > 0 || !mainPath ? shelved.slice(0, SHOWN_TITLES) : [{ title, path: mainPath }];
}

function FindReading({
  archive,
  onChoose,
}: {
  archive: OpenArchive;
  onChoose(path: string): void;
}): ReactNode {
  const [typed, setTyped] = useState('');
  const words = typed.trim();
  const { value: found, error } = useLoaded(
    useCallback(() => titlesIn(archive, words), [archive, words]),
    { afterMs: words ? TYPING_PAUSE_MS : 0, keepLast: true },
  );
  return (
    <>
      <Field
        label={t('Find by title')}
        type="search"
        dir="auto"
        autoComplete="off"
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
      <Notice warning>{error ? messageOf(error) : undefined}</Notice>
      {words && found?.length === 0 && <p className="muted">{t('No title matches.')}</p>}
      <ul className="reading-choices">
        {found?.map(({ path, title }) => (
          <li key={path}>
            <Button look="quiet" onClick={() => onChoose(path)}>
              <bdi>{title}</bdi>
            </Button>
          </li>
        ))}
      </ul>
    </>
  );
}

interface DetailsProps {
  schoolClass: SchoolClass;
  choices: Choices;
  onSubmit(assignment: object): Promise<unknown>;
}

function Details({ schoolClass, choices: { all, initial, pageCount }, onSubmit }: DetailsProps): ReactNode {
  const [at, setAt] = useState(initial);
  const { title, path, pages, parts } = all[at]!;
  return (
    <Form
      submit={t('Assign')}
      onSubmit={(fields) => onSubmit({ ...readDetails(fields), path, chapter: fields.chapter !== undefined })}
    >
      {all.length > 1 && (
        <SelectField
          label={t('Chapter or section')}
          value={at}
          onChange={({ target }) => setAt(Number(target.value))}
        >
          {all.map((each, index) => (
            <option key={index} value={index}>
              {'\u2003'.repeat(Math.max(each.level - 1, 0)) + formatFacts([each.title])}
            </option>
          ))}
        </SelectField>
      )}
      <div key={at} className="stack">
        {parts > 1 && (
          <Checkbox name="chapter" defaultChecked>
            {t('With all its {count, plural, one {# part} other {# parts}}', { count: parts })}
          </Checkbox>
        )}
        {pages && <PageFields pages={pages} pageCount={pageCount} />}
        <TitleField title={title} />
      </div>
      <DetailFields schoolClass={schoolClass} />
    </Form>
  );
}

interface NewAssignmentProps {
  schoolClass: SchoolClass;
  /** What to read, if that has been chosen. */
  given?: { work: string; path: string };
  onClose(): void;
}

export function NewAssignment({ schoolClass, given, onClose }: NewAssignmentProps): ReactNode {
  const profile = useProfile();
  const works = [
    ...new Set([...schoolClass.layers, ...sharedArchives()].map(({ work }) => currentWork(work))),
  ];
  const [work, setWork] = useState(given?.work ?? works[0] ?? '');
  const [path, setPath] = useState(given?.path);
  const edition = groupEdition(layerFor(schoolClass, work), work) ?? work;
  const opened = useLoaded(useCallback(() => openArchive(edition, profile), [edition, profile]));
  const archive = opened.value;
  const load = useCallback(async () => (await choicesAt(archive!, path!)) ?? null, [archive, path]);
  const chosen = useLoaded(archive && path !== undefined ? load : undefined);
  const error = opened.error ?? chosen.error;
  // The server knows its own editions by name, but not a pack on this device.
  const named = sharedArchives().some(({ name }) => name === edition) ? edition : work;
  const create = (assignment: object): Promise<void> =>
    changeClass(profile, 'POST', `/${schoolClass.id}/assignments`, { ...assignment, work: named }).then(
      onClose,
    );

  return (
    <Dialog title={t('New assignment')} className="assignment-dialog from-top" onClose={onClose}>
      {path === undefined && (
        <SelectField label={t('Book')} value={work} onChange={({ target }) => setWork(target.value)}>
          {works.map((each) => (
            <option key={each} value={each}>
              {workTitle(each)}
            </option>
          ))}
        </SelectField>
      )}
      {path === undefined && archive && <FindReading key={work} archive={archive} onChoose={setPath} />}
      {!error && (opened.isLoading || chosen.isLoading) && <Loading label={t('Loading')} />}
      <Notice warning>
        {error
          ? messageOf(error)
          : (archive === null && t('This archive is not in the library')) ||
            (chosen.value === null && t('This page is not in the archive.'))}
      </Notice>
      {chosen.value && <Details schoolClass={schoolClass} choices={chosen.value} onSubmit={create} />}
      {path !== undefined && (
        <Button look="quiet" onClick={() => setPath(undefined)}>
          {t('Choose something else to read')}
        </Button>
      )}
    </Dialog>
  );
}
