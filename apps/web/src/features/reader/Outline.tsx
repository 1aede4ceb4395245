import type { Book } from '@postil/documents/core';
import type { ArticleInfo, Heading } from '@postil/reader-frame';
import { House, NotebookPen, Shuffle, Volume2, X } from 'lucide-react';
import { type CSSProperties, type ReactNode, useEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import { readerHref } from '../../data/addresses/reader-address';
import type { OpenArchive } from '../../data/archives/open-archive';
import { savePosition } from '../../data/history/reading-position';
import { t } from '../../i18n';
import { Button, IconButton } from '../../ui/Button';
import { goToRandom } from './ArticleState';
import { BookContents } from './books/BookContents';
import { KeepBook } from './books/KeepBook';
import type { Frame } from './frame';
import { OutlineCount } from './OutlineCount';
import { PrintButton } from './print/Printing';
import type { AnnotatedPage } from './use-annotated-page';
import { useFrameEvent } from './use-frame';
import { useHeadingCounts } from './use-heading-counts';

interface OutlineProps {
  frame: Frame | undefined;
  archive: OpenArchive;
  article: ArticleInfo | undefined;
  page: AnnotatedPage | undefined;
  book: Book | undefined;
  /** Known before the article is. */
  path: string;
  open: boolean;
  onReadAloud?(): void;
  onPrint(): void;
  onPicked(): void;
  onClose(): void;
}

/** Under a book's contents, a page's title is there already, and each exercise's bare number would bury the rest. */
function sectionsOf({ outline, title }: ArticleInfo): Heading[] {
  const first = outline[0]?.text ?? '';
  const sections = outline
    .slice(first.endsWith(title) || title.endsWith(first) ? 1 : 0)
    .filter(({ text }) => /\p{L}/u.test(text));
  const levels = [...new Set(sections.map(({ level }) => level))].sort();
  return sections
    .map((each) => ({ ...each, level: levels.indexOf(each.level) + 2 }))
    .filter(({ level }) => level < 4);
}

export function Outline({
  frame,
  archive,
  article,
  page,
  book,
  path,
  open,
  onReadAloud,
  onPrint,
  onPicked,
  onClose,
}: OutlineProps): ReactNode {
  const [currentId, setCurrentId] = useState<string | null>(null);
  const list = useRef<HTMLUListElement>(null);
  const headings = article ? (book ? sectionsOf(article) : article.outline) : [];
  const ids = article?.outline.map(({ id }) => id) ?? [];
  const countUnder = useHeadingCounts(
    open ? page : undefined,
    ids,
    headings.map(({ id }) => id),
  );
  useFrameEvent(frame, 'onScroll', ({ headingId }) => {
    const passed = new Set(ids.slice(0, ids.indexOf(headingId ?? '') + 1));
    setCurrentId(headings.findLast(({ id }) => passed.has(id))?.id ?? null);
  });
  useEffect(() => {
    [...(list.current?.querySelectorAll('[aria-current]') ?? [])]
      .at(-1)
      ?.scrollIntoView({ block: 'nearest' });
  }, [currentId, open, book, path]);
  if (!open) return null;

  const { name, work } = archive.summary;
  // A page's first level is its title, and a PDF's is its chapters.
  const topLevel = Math.max(
    article?.document?.kind === 'pdf' ? 1 : 2,
    Math.min(...headings.map(({ level }) => level)),
  );
  const headingRows = (depth: number): ReactNode =>
    headings.map(({ id, level, text }, index) => (
      <li key={index} style={{ '--depth': depth + Math.max(0, level - topLevel) } as CSSProperties}>
        <Link
          href={readerHref({ archive: name, path: article?.path, fragment: id })}
          dir="auto"
          aria-current={id === currentId ? 'location' : undefined}
          onClick={() => {
            savePosition();
            frame?.view.scrollTo({ fragment: id });
            frame?.view.focus();
            onPicked();
          }}
        >
          {text}
        </Link>
        <OutlineCount count={countUnder(id)} />
      </li>
    ));
  const bookPath = book?.path ?? article?.document?.book;
  return (
    <nav className="outline" aria-label={t('Outline')}>
      <div className="row panel-heading">
        <h2 className="grow">{t('Outline')}</h2>
        <IconButton icon={X} label={t('Close the outline')} onClick={onClose} />
      </div>
      {book && (
        <p className="book-title aligned" dir="auto">
          {book.title}
        </p>
      )}
      <ul ref={list}>
        {book ? (
          <BookContents
            key={book.path}
            archive={name}
            work={work}
            countHere={page?.target.path === path ? page.listed.length : undefined}
            book={book}
            path={path}
            headings={headingRows}
            onPicked={(entry) => {
              if (entry.path === path)
                frame?.view.scrollTo(entry.fragment ? { fragment: entry.fragment } : { position: 0 });
              onPicked();
            }}
          />
        ) : (
          headingRows(0)
        )}
        {article && !book && headings.length === 0 && (
          <li className="muted small">{t('This page has no headings.')}</li>
        )}
      </ul>
      <div className="outline-places" onClick={onPicked}>
        {bookPath !== undefined && (
          <KeepBook key={bookPath} archive={archive} path={bookPath} isCourse={book?.isCourse} />
        )}
        <Button look="quiet" icon={Volume2} disabled={!onReadAloud} onClick={onReadAloud}>
          {t('Read aloud')}
        </Button>
        <PrintButton article={article} inList onClick={onPrint} />
        <Link href={readerHref({ archive: name })} className="button quiet">
          <House size={18} aria-hidden /> {t('Main page')}
        </Link>
        <Button look="quiet" icon={Shuffle} onClick={() => goToRandom(archive)}>
          {t('Random article')}
        </Button>
        <Link href={`/notebook?${new URLSearchParams({ work })}`} className="button quiet">
          <NotebookPen size={18} aria-hidden /> {t('Notebook')}
        </Link>
      </div>
    </nav>
  );
}
