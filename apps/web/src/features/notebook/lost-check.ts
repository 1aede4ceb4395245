import { placeOf, type Target } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { editionFor, openArchive } from '../../data/archives/catalog';
import { farEndMarkId } from '../../data/notes/page-notes';
import type { Profile } from '../../data/session/profile';
import { createStore } from '../../lib/store';
import { findLostPlaces } from './check-places';

/** Whether a place is lost, by `verdictKey`. */
type Verdicts = Map<string, boolean>;

interface Waiting {
  /** The pages of the notebook's list that the notes are on. */
  listedOn: Set<string>;
  work: string;
  path: string;
  places: Map<string, Target>;
}

/** A place that a note needs. A link has two. */
interface End {
  markId: string;
  place: Target;
}

const nearEndOf = ({ key, annotation }: Entry): End | undefined =>
  annotation.kind === 'reply' ? undefined : { markId: key, place: placeOf(annotation) };

const farEndOf = (entry: Entry): End | undefined =>
  entry.annotation.linkTo && { markId: farEndMarkId(entry), place: entry.annotation.linkTo };

const VERDICTS = 'lost-places';

/** Finds, page by page, the notes whose passage is not in the edition that the user reads. */
export class LostCheck {
  readonly progress = createStore({ pagesLeft: 0, pagesOutOfReach: 0 });
  private verdicts: Verdicts = new Map();
  private readonly editionIds = new Map<string, string | undefined>();
  private readonly waiting = new Map<string, Waiting>();
  private readonly outOfReach = new Set<string>();
  private loading?: Promise<void>;
  private onVerdicts?: (pages?: string[]) => void;
  private isBusy = false;

  constructor(private readonly profile: Profile) {}

  readonly isLost = (entry: Entry): boolean => this.isMissing(nearEndOf(entry));

  /** It is a link, and what it leads to is lost. */
  readonly isFarEndLost = (entry: Entry): boolean => this.isMissing(farEndOf(entry));

  readonly needsReattach = (entry: Entry): boolean => this.isLost(entry) || this.isFarEndLost(entry);

  /** `onVerdicts` hears of the pages that have a lost note, or with none, that any may. Returns a function that stops it. */
  start(onVerdicts: (pages?: string[]) => void): () => void {
    this.onVerdicts = onVerdicts;
    void this.work();
    return () => (this.onVerdicts = undefined);
  }

  /** Queues those of a page's notes that have no verdict yet. */
  consider(listedOn: string, entries: Entry[]): void {
    for (const end of entries.flatMap((entry) => [nearEndOf(entry), farEndOf(entry)])) {
      const key = end && this.verdictKey(end);
      if (!key || this.verdicts.has(key)) continue;
      const { place } = end;
      const { work, path } = place;
      const page = this.waiting.get(`${work}/${path}`) ?? {
        listedOn: new Set(),
        work,
        path,
        places: new Map(),
      };
      page.listedOn.add(listedOn);
      page.places.set(key, place);
      this.waiting.set(`${work}/${path}`, page);
    }
    if (this.waiting.size > 0) void this.work();
  }

  private isMissing(end: End | undefined): boolean {
    return this.verdicts.get((end && this.verdictKey(end)) ?? '') ?? false;
  }

  /** Undefined when there is nothing to check: the mark was made in this very edition, or no edition is at hand. */
  private verdictKey({ markId, place: { work, archiveId, position } }: End): string | undefined {
    if (!this.editionIds.has(work)) this.editionIds.set(work, editionFor(work)?.id);
    const edition = this.editionIds.get(work);
    if (!edition || edition === archiveId) return undefined;
    return `${edition}/${markId}/${archiveId}/${position}`;
  }

  private async work(): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    const { store } = this.profile.workspace;
    await (this.loading ??= store.getValue<Verdicts>(VERDICTS).then((stored) => {
      if (stored) this.verdicts = stored;
      if ([...this.verdicts.values()].includes(true)) this.onVerdicts?.();
    }, console.warn));
    const known = this.verdicts.size;
    for (const [name, page] of this.waiting) {
      if (!this.onVerdicts) break;
      this.report();
      this.waiting.delete(name);
      await this.check(page).then(
        () => this.outOfReach.delete(name),
        () => this.outOfReach.add(name),
      );
    }
    this.isBusy = false;
    this.report();
    if (this.verdicts.size > known) await store.setValue(VERDICTS, this.verdicts).catch(console.warn);
  }

  private async check({ listedOn, work, path, places }: Waiting): Promise<void> {
    const unknown = [...places].filter(([key]) => !this.verdicts.has(key));
    if (unknown.length === 0) return;
    const archive = await openArchive(editionFor(work)?.name ?? work, this.profile);
    if (!archive) return;
    const lost = await findLostPlaces(
      archive,
      path,
      unknown.map(([, place]) => place),
    );
    for (const [key, place] of unknown) this.verdicts.set(key, lost.has(place));
    if (lost.size > 0) this.onVerdicts?.([...listedOn]);
  }

  private report(): void {
    this.progress.set({ pagesLeft: this.waiting.size, pagesOutOfReach: this.outOfReach.size });
  }
}
