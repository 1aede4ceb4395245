import type { ArchiveSummary } from '@postil/api-schema';
import { workOf } from '@postil/zim/text';
import { compareEditions, editionOf, seriesOf } from './editions';

// Which edition of a work opens. The server and the app both ask here.

type Rated = Pick<ArchiveSummary, 'name' | 'date' | 'flavour' | 'sizeBytes' | 'held'>;

/** What is known of the one who opens a work. Editions are given by name. */
export interface Reader {
  isOnDevice?(name: string): boolean;
  /** By the group in which the work is opened. */
  pinned?: string;
  lastRead?: string;
  /** Editions that they do not leave for a newer one: their groups' pins, and their own choice. */
  staysWith?: string[];
}

const isPack = ({ flavour }: Rated): boolean => flavour === 'pack';

/** The library's order: whole archives before packs, none that is held, the newest, the fullest. */
export const preferredFirst = (a: Rated, b: Rated): number =>
  Number(isPack(a)) - Number(isPack(b)) ||
  Number(a.held ?? false) - Number(b.held ?? false) ||
  compareEditions(b, a) ||
  b.sizeBytes - a.sizeBytes;

/** What is on the device needs no server, so it comes first. */
export const openingOrder =
  ({ isOnDevice = () => false }: Reader) =>
  (a: Rated, b: Rated): number =>
    Number(isOnDevice(b.name)) - Number(isOnDevice(a.name)) || preferredFirst(a, b);

/** The flavours of one edition are made some days apart, and are not newer than each other. */
const isNewer = (a: Rated, b: Rated): boolean => editionOf(a) !== editionOf(b) && compareEditions(a, b) > 0;

/** The whole edition that has taken this one's place, or that it is held back for. It keeps the flavour if it can. */
export function successorOf<Each extends Rated>(edition: Rated, editions: Each[]): Each | undefined {
  const inUse = editions.filter((each) => !each.held && !isPack(each)).sort(preferredFirst);
  const [first] = inUse;
  if (!first || !(edition.held || isNewer(first, edition))) return undefined;
  return inUse.find((each) => each.flavour === edition.flavour && !isNewer(first, each)) ?? first;
}

/** Of one work's editions: the group's pin, else the one last read until another takes its place, else the first. */
export function editionToOpen<Each extends Rated>(editions: Each[], reader: Reader = {}): Each | undefined {
  const { isOnDevice = () => false, pinned, lastRead, staysWith = [] } = reader;
  const [pin, last] = [pinned, lastRead].map((wanted) => editions.find(({ name }) => name === wanted));
  if (pin) return pin;
  if (last) {
    // Nobody is moved from the device to the server, which may be out of reach.
    const rivals = editions.filter(({ name }) => isOnDevice(name) || !isOnDevice(last.name));
    return staysWith.includes(last.name) ? last : (successorOf(last, rivals) ?? last);
  }
  const ordered = [...editions].sort(openingOrder(reader));
  // A pack may have left out the page that was being read.
  return (lastRead !== undefined && ordered.find((each) => !isPack(each) && !each.held)) || ordered[0];
}

/** The work of an edition that is not among these, as far as its name tells. */
export function workBehind(name: string, archives: Pick<ArchiveSummary, 'name' | 'work'>[]): string {
  const sibling = archives.find((each) => seriesOf(each.name) === seriesOf(name));
  return sibling?.work ?? workOf({ fileName: name }).replace(/_pack(-\w+)?$/, '');
}
