import { pageKey } from '@postil/anchoring';
import { type Annotation, placeIn, type Target } from '@postil/annotations';
import {
  type ArchiveDocument,
  type Documents,
  fileOf,
  isBookFile,
  isUnreadable,
  pageNamed,
  readFullParts,
  unlessUnreadable,
} from '@postil/documents';
import { byStoredOrder, foldText, type Item } from '@postil/zim';
import { isWholePage, type Place, type Placer, placerInBook, placerOnPage } from './locate-targets';

const NAMESAKES_TRIED = 20;
const LONGEST_TITLE = 1000;

/** An article renamed with no redirect has most often changed its case, or gained or lost a word in brackets. */
async function findNamesakes(documents: Documents, { path, title }: Target): Promise<ArchiveDocument[]> {
  const bare = (name: string): string => name.replaceAll('_', ' ').replace(/\s*\([^)]*\)$/, '');
  const name = bare((title ?? pageKey(path)).slice(0, LONGEST_TITLE));
  const suggestions = await documents.suggest(name, NAMESAKES_TRIED);
  const namesakes = suggestions.filter((other) => foldText(bare(other.title)) === foldText(name));
  const found = await Promise.all(namesakes.map((other) => documents.find(other.path)));
  return [...new Map(found.flatMap((each) => (each ? [[each.path, each]] : []))).values()];
}

class PlaceFinder {
  /** Targets come book by book, so one is kept. */
  private book?: { path: string; placer: Promise<Placer> };

  constructor(private readonly documents: Documents) {}

  /** The places of targets that share a path. */
  async placesOf(targets: Target[]): Promise<(Place | undefined)[]> {
    const { documents } = this;
    const { path } = targets[0]!;
    const found = (await documents.find(path)) ?? (await documents.find(pageKey(path)));
    if (found) return this.placesIn(found, targets);
    const file = fileOf(path) === path ? undefined : await documents.find(fileOf(path));
    const others = file ? [file] : await findNamesakes(documents, targets[0]!);
    const tried: (Place | undefined)[][] = [];
    for (const other of others) tried.push(await this.placesIn(other, targets));
    return targets.map((target, at) => {
      const places = tried.flatMap((each) => each[at] ?? []);
      // Only a quote can show that another page is the same one.
      return target.quote?.exact && places.length === 1 ? places[0] : undefined;
    });
  }

  private async placesIn(document: ArchiveDocument, targets: Target[]): Promise<(Place | undefined)[]> {
    const { documents } = this;
    if (isBookFile(document.kind)) {
      const place = await this.placerIn(document);
      return targets.map((target) => place({ ...target, page: target.page ?? pageNamed(document) }));
    }
    const [page = { path: document.path, text: '', sections: [] }] = await readFullParts(documents, document);
    const places = targets.map(placerOnPage(page, documents.archive.id));
    const isLost = (target: Target, at: number): boolean =>
      !places[at] && !isWholePage(target) && !!target.quote;
    if (document.kind !== 'page' || document.path === document.item.path || !targets.some(isLost))
      return places;
    // A passage that has left its chapter may be in another.
    const place = await this.placerIn(await documents.of(document.item));
    return targets.map((target, at) => (isLost(target, at) ? place(target) : places[at]));
  }

  private placerIn(file: ArchiveDocument): Promise<Placer> {
    const { documents } = this;
    const { path } = file;
    if (this.book?.path !== path) {
      const placer = readFullParts(documents, file).then((parts) =>
        placerInBook(path, parts, documents.archive.id),
      );
      this.book = { path, placer };
    }
    return this.book.placer;
  }
}

/** So that each cluster is unpacked once. The parts of a book stay together. */
async function inStoredOrder({ archive }: Documents, paths: string[]): Promise<string[]> {
  const entries = await unlessUnreadable(archive.findEntries(paths.map(fileOf)));
  const stored: [path: string, item: Item][] = [];
  const others: string[] = [];
  for (const path of paths.sort()) {
    const entry = entries?.get(fileOf(path));
    if (entry?.kind === 'item') stored.push([path, entry]);
    else others.push(path);
  }
  return [...stored.sort(([, a], [, b]) => byStoredOrder(a, b)).map(([path]) => path), ...others];
}

/**
 * Where each target stands in an archive. One that needs reattaching has no place, and nor has one in a document
 * that cannot be read: `onUnreadable` is told why.
 */
export async function findPlaces(
  documents: Documents,
  targets: Target[],
  onUnreadable?: (error: Error) => void,
): Promise<Map<Target, Place | undefined>> {
  const pages = new Map<string, Target[]>();
  for (const target of targets) if (!pages.get(target.path)?.push(target)) pages.set(target.path, [target]);
  const finder = new PlaceFinder(documents);
  const places = new Map<Target, Place | undefined>();
  for (const path of await inStoredOrder(documents, [...pages.keys()])) {
    const onPage = pages.get(path)!;
    const found = await finder.placesOf(onPage).catch((error: Error) => {
      if (!isUnreadable(error)) throw error;
      onUnreadable?.(error);
      return [];
    });
    onPage.forEach((target, at) => places.set(target, found[at]));
  }
  return places;
}

/** As `findPlaces`, for notes in their order. One that was reattached goes back to its first place if it has no other. */
export async function findNotePlaces(
  documents: Documents,
  notes: Pick<Annotation, 'target' | 'reattached'>[],
  onUnreadable?: (error: Error) => void,
): Promise<(Place | undefined)[]> {
  const wanted = notes.map((note) => placeIn(note, documents.archive.id));
  const places = await findPlaces(documents, wanted, onUnreadable);
  const firsts = notes.flatMap(({ target }, at) =>
    wanted[at] === target || places.get(wanted[at]!) ? [] : target,
  );
  const firstPlaces = await findPlaces(documents, firsts, onUnreadable);
  return notes.map(({ target }, at) => places.get(wanted[at]!) ?? firstPlaces.get(target));
}
