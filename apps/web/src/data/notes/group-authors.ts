import { everyAuthor, isWhollyBy } from '@postil/annotations';
import { authorsOfEntry, type Entry, type LayerReplica } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { t } from '../../i18n';
import { formatList } from '../../i18n/format';
import { personIn } from './people';

/** A person who has no name here deleted their account, or wrote before the server recorded who did. */
export const nameOrSomeone = (name: string | null | undefined): string => name ?? t('someone');

export const writtenBy = (names: (string | null | undefined)[]): string =>
  t('by {names}', { names: formatList([...new Set(names.map(nameOrSomeone))]) });

/** What a byline says of a group note's authors. While online, the server names a new writer within seconds. */
export function groupNoteFacts(entry: Entry, isOnline: boolean): (string | false)[] {
  if (entry.sidecar !== COMMONS) return [];
  const { startedBy, writers, isComplete } = authorsOfEntry(entry);
  const names = writers.map((writer) => personIn(entry.layer, writer)?.name);
  if (!isComplete && !isOnline) names.push(undefined);
  return [
    names.length > 0 && writtenBy(names),
    startedBy !== undefined &&
      !writers.includes(startedBy) &&
      t('begun by {name}', { name: nameOrSomeone(personIn(entry.layer, startedBy)?.name) }),
  ];
}

const isNamed = (layer: LayerReplica, userId: string): boolean => personIn(layer, userId) !== undefined;

/** The ids of the people for whom an annotation counts as theirs. A group note with no known author is the commons'. */
export function peopleOf(entry: Entry): string[] {
  if (entry.sidecar !== COMMONS) return [entry.sidecar];
  const people = everyAuthor(authorsOfEntry(entry)).filter((userId) => isNamed(entry.layer, userId));
  return people.length > 0 ? people : [COMMONS];
}

/** Deleting it for good takes nobody else's words. */
export const isWhollyOwn = (entry: Entry): boolean =>
  isWhollyBy(authorsOfEntry(entry), entry.layer.ownSidecar);
