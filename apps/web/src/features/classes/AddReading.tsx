import type { SchoolClass, Suggestion } from '@postil/api-schema';
import { Check, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { sharedArchives, workTitle } from '../../data/archives/catalog';
import { changeClass } from '../../data/class-list';
import { useProfile } from '../../data/session/profile';
import { useApi } from '../../data/use-api';
import { t } from '../../i18n';
import { TYPING_PAUSE_MS } from '../../lib/use-loaded';
import { Button } from '../../ui/Button';
import { Field, SelectField } from '../../ui/Field';
import { Notice } from '../../ui/Notice';
import { messageOf, useTask } from '../../ui/use-task';

export function AddReading({
  schoolClass: { id, layers, readingList },
}: {
  schoolClass: SchoolClass;
}): ReactNode {
  const profile = useProfile();
  const adding = useTask();
  const works = [...new Set([...layers, ...sharedArchives()].map(({ work }) => work))];
  const [chosen, setChosen] = useState<string>();
  const [typed, setTyped] = useState('');
  const work = chosen ?? works[0] ?? '';
  const q = typed.trim();
  const { value: found, error } = useApi<Suggestion[]>(
    q ? `api/library/${encodeURIComponent(work)}/suggest?${new URLSearchParams({ q })}` : undefined,
    { afterMs: TYPING_PAUSE_MS },
  );
  const add = (article: Suggestion): void =>
    adding.run(() => changeClass(profile, 'POST', `/${id}/reading-list`, { work, ...article }));
  return (
    <section className="panel stack" aria-label={t('Add an article')}>
      <h2>{t('Add an article')}</h2>
      <div className="class-fields">
        <SelectField label={t('Book')} value={work} onChange={(event) => setChosen(event.target.value)}>
          {works.map((each) => (
            <option key={each} value={each}>
              {workTitle(each)}
            </option>
          ))}
        </SelectField>
        <Field
          label={t('Title of the article')}
          type="search"
          dir="auto"
          autoComplete="off"
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
      </div>
      <Notice warning>{adding.error ?? (error ? messageOf(error) : undefined)}</Notice>
      {found?.length === 0 && <p className="muted">{t('No title matches.')}</p>}
      <ul className="row" hidden={!found?.length}>
        {found?.map((article) => {
          const isListed = readingList.some((each) => each.work === work && each.path === article.path);
          return (
            <li key={article.path} className="reading-choice">
              <Button
                icon={isListed ? Check : Plus}
                disabled={isListed}
                aria-label={t('Add {title}', { title: article.title })}
                onClick={() => add(article)}
              >
                <bdi className="one-line">{article.title}</bdi>
              </Button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
