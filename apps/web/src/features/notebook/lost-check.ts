import { placeIn, placeOf } from '@postil/annotations';
import type { ArchiveSummary } from '@postil/api-schema';
import type { Entry } from '@postil/sync-client';
import { editionFor, openArchive } from '../../data/archives/catalog';
import { farEndMarkId } from '../../data/notes/page-notes';
import type { Profile } from '../../data/session/profile';
import { createStore } from '../../lib/store';
import { findLost, type Wanted } from './check-places';

/** Whether a place is lost, by its end's key. */
type Verdicts = Map<string, boolean>;

interface Waiting {
  /** The pages of the notebook's list that the notes are on. */
  listedOn: Set<string>;
  edition: string;
  path: string;
  ends: Map<string, End>;
}

/** A place that a note needs in the edition that its link opens. A link has two. */
interface End extends Wanted {
  key: string;
  edition: string;
}

/** Undefined when there is nothing to check, since the mark was made in this very edition. */
function endIn({ id, name }: ArchiveSummary, markId: string, wanted: Wanted): End | undefined {
  const { archiveId, position } = wanted.place;
  return id === archiveId
    ? undefined
    : { ...wanted, edition: name, key: `${id}/${markId}/${archiveId}/${position}` };
}

/** Take a new number whenever an unchanged note would be judged differently. */
const VERDICTS = 'lost-places-2';

/** Finds, page by page, the notes whose passage is not in the edition that the user reads. */
export class LostCheck {
  readonly progress = createStore({ pagesLeft: 0, pagesOutOfReach: 0 });
  private verdicts: Verdicts = new Map();
  private readonly editions = new Map<string, ArchiveSummary | undefined>();
  private readonly waiting = new Map<string, Waiting>();
  private readonly outOfReach = new Set<string>();
  private loading?: Promise<void>;
  private onVerdicts?: (pages?: string[]) => void;
  private isBusy = false;

  constructor(private readonly profile: Profile) {}

  readonly isLost = (entry: Entry): boolean => this.isMissing(this.nearEndOf(entry));

  /** It is a link, and what it leads to is lost. */
  readonly isFarEndLost = (entry: Entry): boolean => this.isMissing(this.farEndOf(entry));

  readonly needsReattach = (entry: Entry): boolean => this.isLost(entry) || this.isFarEndLost(entry);

  /** `onVerdicts` hears of the pages that have a lost note, or with none, that any may. Returns a function that stops it. */
  start(onVerdicts: (pages?: string[]) => void): () => void {
    this.onVerdicts = onVerdicts;
    void this.work();
    return () => (this.onVerdicts = undefined);
  }

  /** Queues those of a page's notes that have no verdict yet. */
  consider(listedOn: string, entries: Entry[]): void {
    for (const end of entries.flatMap((entry) => [this.nearEndOf(entry), this.farEndOf(entry)])) {
      if (!end || this.verdicts.has(end.key)) continue;
      const {
        edition,
        place: { path },
      } = end;
      const page = this.waiting.get(`${edition}/${path}`) ?? {
        listedOn: new Set(),
        edition,
        path,
        ends: new Map(),
      };
      page.listedOn.add(listedOn);
      page.ends.set(end.key, end);
      this.waiting.set(`${edition}/${path}`, page);
    }
    if (this.waiting.size > 0) void this.work();
  }

  private isMissing(end: End | undefined): boolean {
    return this.verdicts.get(end?.key ?? '') ?? false;
  }

  private nearEndOf({ key, layer, annotation }: Entry): End | undefined {
    const edition = annotation.kind !== 'reply' && this.editionOf(placeOf(annotation).work, layer.key);
    if (!edition) return undefined;
    const place = placeIn(annotation, edition.id);
    return endIn(edition, key, { place, first: place === annotation.target ? undefined : annotation.target });
  }

  private farEndOf(entry: Entry): End | undefined {
    const place = entry.annotation.linkTo;
    const edition = place && this.editionOf(place.work, entry.layer.key);
    return edition && endIn(edition, farEndMarkId(entry), { place });
  }

  private editionOf(work: string, layerKey: string): ArchiveSummary | undefined {
    const key = `${layerKey}/${work}`;
    if (!this.editions.has(key)) this.editions.set(key, editionFor(work, { layerKey }));
    return this.editions.get(key);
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

  private async check({ listedOn, edition, path, ends }: Waiting): Promise<void> {
    const unknown = [...ends.values()].filter(({ key }) => !this.verdicts.has(key));
    if (unknown.length === 0) return;
    const archive = await openArchive(edition, this.profile);
    if (archive?.summary.name !== edition) return;
    const lost = await findLost(archive, path, unknown);
    for (const end of unknown) this.verdicts.set(end.key, lost.has(end));
    if (lost.size > 0) this.onVerdicts?.([...listedOn]);
  }

  private report(): void {
    this.progress.set({ pagesLeft: this.waiting.size, pagesOutOfReach: this.outOfReach.size });
  }
}
