import { pageKey } from '@postil/anchoring';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../reader/reader-address';
import type { AnnotatedPage } from '../reader/use-annotated-page';
import { useProfile, useWorkspaceVersion } from '../session/profile';
import { groupsOn } from './layer-choices';

const NAMES_SHOWN = 3;

/** Classmates who have this work open now. */
export function WhoIsHere({ page: { target, archive } }: { page: AnnotatedPage }): ReactNode {
  const { workspace, engine } = useProfile();
  useWorkspaceVersion();
  const everyone = groupsOn(workspace, target.work).flatMap((layer) => engine.presence(layer));
  const people = [
    ...new Map(everyone.map((person) => [`${person.user.id}/${person.article.path}`, person])).entries(),
  ];
  if (people.length === 0) return null;
  const names = [...new Set(everyone.map(({ user }) => user.username))].sort();
  const more = names.length > NAMES_SHOWN ? [`${names.length - NAMES_SHOWN} more`] : [];
  return (
    <details className="who-is-here small">
      <summary>Reading now: {[...names.slice(0, NAMES_SHOWN), ...more].join(', ')}</summary>
      <ul>
        {people.map(([key, { user, article }]) => (
          <li key={key} className="one-line">
            <bdi className="other-person">{user.username}</bdi> is on{' '}
            {pageKey(article.path) === pageKey(target.path) ? (
              'this page'
            ) : (
              <Link href={readerHref({ archive: archive.summary.name, path: article.path })}>
                {article.title}
              </Link>
            )}
          </li>
        ))}
      </ul>
    </details>
  );
}
