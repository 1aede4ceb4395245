import { pageKey } from '@postil/anchoring';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../../data/addresses/reader-address';
import { groupsOn } from '../../../data/notes/layer-choices';
import { personIn } from '../../../data/notes/people';
import { useProfile, useWorkspaceVersion } from '../../../data/session/profile';
import { rich, t } from '../../../i18n';
import { formatList } from '../../../i18n/format';
import type { AnnotatedPage } from '../use-annotated-page';

const NAMES_SHOWN = 3;

/** Classmates who have this work open now. */
export function WhoIsHere({ page: { target, archive } }: { page: AnnotatedPage }): ReactNode {
  const { workspace, engine } = useProfile();
  useWorkspaceVersion();
  const everyone = groupsOn(workspace, target.work).flatMap((layer) =>
    engine
      .presence(layer)
      .map((each) => ({ ...each, name: personIn(layer, each.user.id)?.name ?? each.user.username })),
  );
  const people = [
    ...new Map(everyone.map((person) => [`${person.user.id}/${person.article.path}`, person])).entries(),
  ];
  if (people.length === 0) return null;
  const names = [...new Set(everyone.map(({ name }) => name))].sort();
  const more =
    names.length > NAMES_SHOWN
      ? [t('{count, plural, other {# more}}', { count: names.length - NAMES_SHOWN })]
      : [];
  return (
    <details className="who-is-here small">
      <summary>
        {t('Reading now: {names}', {
          names: formatList([...names.slice(0, NAMES_SHOWN), ...more]),
        })}
      </summary>
      <ul>
        {people.map(([key, { name, article }]) => (
          <li key={key}>
            {rich('{name} is on {page}', {
              name: <bdi className="other-person">{name}</bdi>,
              page:
                pageKey(article.path) === pageKey(target.path) ? (
                  t('this page')
                ) : (
                  <Link href={readerHref({ archive: archive.summary.name, path: article.path })}>
                    <bdi>{article.title}</bdi>
                  </Link>
                ),
            })}
          </li>
        ))}
      </ul>
    </details>
  );
}
