import './neighbours.css';
import { placeOf } from '@postil/annotations';
import type { MouseEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { hrefOfPlace } from '../../../data/addresses/place-address';
import { readerHref } from '../../../data/addresses/reader-address';
import { sameWork } from '../../../data/archives/work-names';
import { savePosition } from '../../../data/history/reading-position';
import { useRecentPages } from '../../../data/history/recent-pages';
import { pageName } from '../../../data/notes/entries';
import { msg, t } from '../../../i18n';
import { Button } from '../../../ui/Button';
import { Dialog } from '../../../ui/Dialog';
import type { AnnotatedPage } from '../use-annotated-page';
import { type ChipFor, Coverage, LinksInList, LinksOutList } from './LinkLists';
import { type PageRef, useLinksIn, useLinksOut } from './neighbours';
import { NoteCount, PageChip } from './PageChip';
import { PageMap } from './PageMap';
import { useNoteCounter } from './use-note-counter';

export type NeighboursView = 'map' | 'in' | 'out';

const VIEWS: [NeighboursView, string][] = [
  ['in', msg('What leads here')],
  ['map', msg('Map')],
  ['out', msg('Links from here')],
];
const TRAIL_SHOWN = 4;

interface NeighboursDialogProps {
  page: AnnotatedPage;
  view: NeighboursView;
  onView(view: NeighboursView | undefined): void;
}

/** The pages around the open one, as a map or as lists. */
export function NeighboursDialog({ page, view, onView }: NeighboursDialogProps): ReactNode {
  const { archive, target } = page;
  const { work, name } = archive.summary;
  const trail = useRecentPages().filter((visit) => !sameWork(visit.work, work) || visit.path !== target.path);
  const linksOut = useLinksOut(archive, target.path);
  const linksIn = useLinksIn(archive, target.path, trail);
  const notesIn = page.listed.filter(({ incoming }) => incoming);
  const notesOn = useNoteCounter([
    ...[target, ...(linksOut.value ?? []), ...(linksIn.value?.pages ?? [])].map(({ path }) => ({
      work,
      path,
    })),
    ...notesIn.map(({ entry }) => placeOf(entry.annotation)),
    ...trail,
  ]);

  const chipFor: ChipFor = ({ path, title }) => (
    <PageChip href={readerHref({ archive: name, path })} title={title} notes={notesOn({ work, path })} />
  );
  const annotatedFirst = (pages: PageRef[]): ReactNode[] =>
    [...pages]
      .sort((a, b) => Math.sign(notesOn({ work, path: b.path })) - Math.sign(notesOn({ work, path: a.path })))
      .map(chipFor);
  const noteChips = notesIn.map(({ entry: { key, annotation } }) => {
    const from = placeOf(annotation);
    return <PageChip href={hrefOfPlace(from, key)} title={pageName(from)} notes={notesOn(from)} />;
  });
  const withoutNoteChip = ({ path }: PageRef): boolean =>
    !notesIn
      .map(({ entry }) => placeOf(entry.annotation))
      .some((from) => sameWork(from.work, work) && from.path === path);

  function closeOnLink({ target: clicked, ctrlKey, metaKey }: MouseEvent): void {
    if (ctrlKey || metaKey || !(clicked instanceof Element) || !clicked.closest('a')) return;
    flushSync(() => onView(undefined));
    page.frame.view.focus();
  }

  return (
    <Dialog title={t('Around this page')} className="neighbours from-top" onClose={() => onView(undefined)}>
      <div className="row even view-switch" role="group" aria-label={t('View')}>
        {VIEWS.map(([each, label]) => (
          <Button
            key={each}
            aria-pressed={each === view}
            data-autofocus={each === view || undefined}
            onClick={() => onView(each)}
          >
            {t(label)}
          </Button>
        ))}
      </div>
      <div className="stack" onClickCapture={savePosition} onClick={closeOnLink}>
        {view === 'in' && <LinksInList links={linksIn} notes={notesIn} chipFor={chipFor} />}
        {view === 'out' && <LinksOutList links={linksOut} chipFor={chipFor} />}
        {view === 'map' && (
          <>
            <PageMap
              here={
                <>
                  <bdi>{pageName(target)}</bdi>
                  <NoteCount count={notesOn({ work, path: target.path })} />
                </>
              }
              trail={trail
                .slice(0, TRAIL_SHOWN)
                .reverse()
                .map((visit) => (
                  <PageChip href={visit.href} title={visit.title} notes={notesOn(visit)} />
                ))}
              incoming={{
                chips: linksIn.value && [
                  ...noteChips,
                  ...annotatedFirst(linksIn.value.pages.filter(withoutNoteChip)),
                ],
                onMore: () => onView('in'),
              }}
              outgoing={{
                chips: linksOut.error
                  ? []
                  : linksOut.value && annotatedFirst([...linksOut.value].sort((a, b) => b.count - a.count)),
                onMore: () => onView('out'),
              }}
            />
            <Coverage links={linksIn} />
          </>
        )}
      </div>
    </Dialog>
  );
}
