import type { ArticleInfo } from '@postil/reader-frame';
import { House, NotebookPen, Shuffle, Volume2, X } from 'lucide-react';
import { type CSSProperties, type ReactNode, useEffect, useRef, useState } from 'react';
import { Link } from 'wouter';
import type { OpenArchive } from '../archives/open-archive';
import { t } from '../i18n';
import { Button, IconButton } from '../ui/Button';
import { goToRandom } from './ArticleState';
import { readerHref } from './reader-address';
import { savePosition } from './reading-position';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

interface OutlineProps {
  frame: Frame | undefined;
  archive: OpenArchive;
  article: ArticleInfo | undefined;
  open: boolean;
  onReadAloud?(): void;
  onPicked(): void;
  onClose(): void;
}

export function Outline({
  frame,
  archive,
  article,
  open,
  onReadAloud,
  onPicked,
  onClose,
}: OutlineProps): ReactNode {
  const [currentId, setCurrentId] = useState<string | null>(null);
  const list = useRef<HTMLUListElement>(null);
  useFrameEvent(frame, 'onScroll', ({ headingId }) => setCurrentId(headingId));
  useEffect(() => {
    list.current?.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' });
  }, [currentId, open]);
  if (!open) return null;

  const { name, work } = archive.summary;
  const headings = article?.outline ?? [];
  const topLevel = Math.max(2, Math.min(...headings.map(({ level }) => level)));
  return (
    <nav className="outline" aria-label={t('Outline')}>
      <div className="row panel-heading">
        <h2 className="grow">{t('Outline')}</h2>
        <IconButton icon={X} label={t('Close the outline')} onClick={onClose} />
      </div>
      <ul ref={list}>
        {headings.map(({ id, level, text }, index) => (
          <li key={index} style={{ '--depth': Math.max(0, level - topLevel) } as CSSProperties}>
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
          </li>
        ))}
        {article && headings.length === 0 && (
          <li className="muted small">{t('This page has no headings.')}</li>
        )}
      </ul>
      <div className="outline-places" onClick={onPicked}>
        <Button look="quiet" icon={Volume2} disabled={!onReadAloud} onClick={onReadAloud}>
          {t('Read aloud')}
        </Button>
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
