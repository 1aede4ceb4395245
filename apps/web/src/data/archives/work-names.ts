import { pageOf, type Target } from '@postil/annotations';
import type { Library } from '@postil/api-schema';
import { WorkNames } from '@postil/catalogue/joined-works';
import { savedStore } from '../../lib/saved-store';

/** The server's library as last seen, so that it shows at once and offline. */
export const lastSeen = savedStore<Library | null>('library', null);

const NONE = {};

/** What is stored keeps the name that its work had at the time, so names are compared through these. */
export const workNames = (): WorkNames => new WorkNames(lastSeen.get()?.joinedWorks ?? NONE);

export const currentWork = (work: string): string => workNames().current(work);

export const sameWork = (a: string, b: string): boolean => a === b || workNames().same(a, b);

/** Every name that a page's notes may be filed under. */
export const filingsOf = ({ work, path }: Pick<Target, 'work' | 'path'>): string[] =>
  workNames()
    .all(work)
    .map((name) => pageOf({ work: name, path }));
