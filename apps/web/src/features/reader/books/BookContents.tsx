import './books.css';
import type { Book, ContentsEntry } from '@postil/documents/core';
import { ChevronDown, ChevronRight } from 'lucide-react';
import { type CSSProperties, Fragment, type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../../data/addresses/reader-address';
import { savePosition } from '../../../data/history/reading-position';
import { t } from '../../../i18n';
import { IconButton } from '../../../ui/Button';
import { useNoteCounter } from '../navigation/use-note-counter';
import { OutlineCount } from '../OutlineCount';

interface BookContentsProps {
  archive: string;
  work: string;
  /** How many notes the open page has, once that is known. */
  countHere: number | undefined;
  book: Book;
  /** The page that is open. */
  path: string | undefined;
  /** Its headings, to stand at this depth. */
  headings(depth: number): ReactNode;
  onPicked(entry: ContentsEntry): void;
}

/** For each entry, the place of the one that it stands under, or -1. */
function parentsOf(contents: ContentsEntry[]): number[] {
  const open: number[] = [];
  return contents.map(({ level }, at) => {
    while (open.length > 0 && contents[open.at(-1)!]!.level >= level) open.pop();
    return open.push(at) > 1 ? open.at(-2)! : -1;
  });
}

/** The entry for a page. One that the contents leave out goes on from the last that they have. */
function entryFor({ contents, order }: Book, path: string | undefined): number {
  const firsts = new Map(contents.map((entry, at) => [entry.path, at] as const).reverse());
  const upToHere = order.slice(0, order.findIndex((page) => page.path === path) + 1);
  return (
    (path === undefined ? undefined : firsts.get(path)) ??
    firsts.get(upToHere.findLast((page) => firsts.has(page.path))?.path ?? '') ??
    -1
  );
}

/** The rows of a book's contents, unfolded along the way to the open page. */
export function BookContents({
  archive,
  work,
  countHere,
  book,
  path,
  headings,
  onPicked,
}: BookContentsProps): ReactNode {
  const [chosen, setChosen] = useState(new Map<number, boolean>());
  const { contents } = book;
  const parents = parentsOf(contents);
  const current = entryFor(book, path);
  const way = new Set<number>();
  for (let at = current; at >= 0; at = parents[at]!) way.add(at);
  const isOpen = (at: number): boolean => chosen.get(at) ?? way.has(at);
  const isShown = (at: number): boolean =>
    parents[at]! < 0 || (isOpen(parents[at]!) && isShown(parents[at]!));
  // Contents that list a page's sections leave nothing for its headings to add.
  const listsSections = contents.filter((entry) => entry.path === path).length > 1;

  // A page's notes count at its first entry, or at the folded one that this lies under.
  const pages = contents.flatMap(({ path }, at) => (path === undefined ? [] : { work, path, at }));
  const countOn = useNoteCounter(pages);
  const counts = new Map<number, number>();
  for (const page of new Map([...pages].reverse().map((each) => [each.path, each])).values()) {
    let row = page.at;
    while (!isShown(row)) row = parents[row]!;
    counts.set(row, (counts.get(row) ?? 0) + ((page.path === path ? countHere : undefined) ?? countOn(page)));
  }

  return (
    <>
      {current < 0 && headings(0)}
      {contents.map((entry, at) => {
        if (!isShown(at)) return null;
        const { title, level, fragment } = entry;
        return (
          <Fragment key={at}>
            <li className="contents-entry" style={{ '--depth': level - 1 } as CSSProperties}>
              {entry.path === undefined ? (
                <span dir="auto">{title}</span>
              ) : (
                <Link
                  href={readerHref({ archive, path: entry.path, fragment })}
                  dir="auto"
                  aria-current={at === current ? 'page' : undefined}
                  onClick={() => {
                    savePosition();
                    onPicked(entry);
                  }}
                >
                  {title}
                </Link>
              )}
              <OutlineCount count={counts.get(at) ?? 0} />
              {parents[at + 1] === at && (
                <IconButton
                  icon={isOpen(at) ? ChevronDown : ChevronRight}
                  className={isOpen(at) ? '' : 'directional-icon'}
                  label={t('Sections of {title}', { title })}
                  aria-expanded={isOpen(at)}
                  onClick={() => setChosen(new Map(chosen).set(at, !isOpen(at)))}
                />
              )}
            </li>
            {at === current && !listsSections && headings(level)}
          </Fragment>
        );
      })}
    </>
  );
}
