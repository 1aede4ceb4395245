import type { Layer } from '@postil/api-schema';
import type { LayerReplica } from '@postil/sync-client';

export interface Person {
  id: string;
  username: string;
  /** The real name, where a class's roster gives one, and otherwise the username. */
  name: string;
  isTeacher: boolean;
  /** Moderates the layer, or did until they left. */
  moderates: boolean;
  standing: 'member' | 'left' | 'removed';
}

const known = new WeakMap<Layer, Map<string, Person>>();
const NOBODY = new Map<string, Person>();

/** Present and former members, by the name of their sidecar. */
export function peopleIn({ record: { details } }: LayerReplica): ReadonlyMap<string, Person> {
  if (!details) return NOBODY;
  if (!known.has(details)) {
    const people = [
      ...details.members.map((each) => ({
        ...each,
        moderates: each.role === 'owner' || each.role === 'moderator',
        standing: 'member' as const,
      })),
      ...details.formerMembers.map((each) => ({
        ...each,
        moderates: Boolean(each.moderated),
        standing: each.removed ? ('removed' as const) : ('left' as const),
      })),
    ].map(({ id, username, name, teacher, moderates, standing }): [string, Person] => [
      id,
      { id, username, name: name || username, isTeacher: Boolean(teacher), moderates, standing },
    ]);
    known.set(details, new Map(people));
  }
  return known.get(details)!;
}

export const personIn = (layer: LayerReplica, sidecar: string): Person | undefined =>
  peopleIn(layer).get(sidecar);
