import { type Profile, useProfile } from '../session/profile';
import { createStore, type Store, useStore } from '../state/store';

export interface Visit {
  archive: string;
  work: string;
  path: string;
  title: string;
}

const LONGEST_TRAIL = 50;
const trails = new WeakMap<Profile, Store<Visit[]>>();

function trailOf(profile: Profile): Store<Visit[]> {
  if (!trails.has(profile)) trails.set(profile, createStore<Visit[]>([]));
  return trails.get(profile) as Store<Visit[]>;
}

export function recordVisit(profile: Profile, visit: Visit): void {
  const trail = trailOf(profile);
  const others = trail.get().filter(({ work, path }) => work !== visit.work || path !== visit.path);
  trail.set([visit, ...others].slice(0, LONGEST_TRAIL));
}

/** The pages that this person read, newest first, each once. */
export const useTrail = (): Visit[] => useStore(trailOf(useProfile()));
