import { readDom } from '@postil/anchoring';
import { decodeText, kindOf, type Part } from '@postil/documents/core';
import type { ArticleInfo } from '@postil/reader-frame';
import { Printer } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useEffect, useEffectEvent, useRef } from 'react';
import type { OpenArchive } from '../../../data/archives/open-archive';
import { t } from '../../../i18n';
import { Button, IconButton } from '../../../ui/Button';
import { useCommands } from '../../../ui/commands';
import { controlKey } from '../../../ui/keys';
import type { Frame } from '../frame';
import type { AnnotatedPage } from '../use-annotated-page';
import { useBrowserKey } from '../use-browser-key';
import { discardSheet, hasSheet, newSheet, textSection } from './sheet';

// All that the first load holds of printing.

/** The page and its marks come first. */
const PREPARE_AFTER_MS = 1000;
/** A whole book's text is too much to fetch for every reader, in case one prints from the browser's menu. */
const MAX_PREPARED_PAGES = 20;

let later: typeof import('./copy-for-menu') | undefined;
const load = async (): Promise<unknown> => (later ??= await import('./copy-for-menu'));
const PrintDialog = lazy(async () => ({ default: (await import('./PrintDialog')).PrintDialog }));

export const canPrint = (article: ArticleInfo | undefined): article is ArticleInfo =>
  !!article && article.document?.kind !== 'shelf';

/** An icon in a wide window's top bar, and a row of the outline on a phone. */
export function PrintButton({
  article,
  inList,
  onClick,
}: {
  article: ArticleInfo | undefined;
  inList?: boolean;
  onClick(): void;
}): ReactNode {
  const shared = {
    icon: Printer,
    disabled: !canPrint(article),
    onClick,
    'aria-haspopup': 'dialog',
  } as const;
  return inList ? (
    <Button look="quiet" className="narrow-only" {...shared}>
      {t('Print')}
    </Button>
  ) : (
    <IconButton
      label={t('Print')}
      title={`${t('Print')} (${controlKey('P')})`}
      className="wide-only"
      {...shared}
    />
  );
}

/** The browser's own Print waits for nothing, so this uses what is at hand. */
function sheetForMenu(
  { view, player }: Frame,
  archive: OpenArchive,
  article: ArticleInfo,
  parts: Part[] | undefined,
): void {
  const files = view.shownFiles();
  if (!files) return;
  const { sheet } = newSheet();
  const entry = player.get()?.shown?.page(files.entry) ?? files.entry;
  if (article.document?.kind === 'pdf') {
    const texts = parts?.map(({ text }) => text).filter((text) => text.trim()) ?? [];
    for (const text of texts) sheet.append(textSection(text));
    if (texts.length === 0)
      sheet.append(textSection(t('To print this file, use the Print button in Postil.')));
  } else if (later) sheet.append(later.copyForMenu({ ...files, entry }, archive));
  else if (kindOf(files.entry.mimeType) === 'text') sheet.append(textSection(decodeText(files.entry)));
  else
    sheet.append(
      textSection(readDom(new DOMParser().parseFromString(decodeText(files.entry), 'text/html').body).text),
    );
}

interface PrintingProps {
  frame: Frame | undefined;
  archive: OpenArchive;
  article: ArticleInfo | undefined;
  page: AnnotatedPage | undefined;
  isOpen: boolean;
  setOpen(isOpen: boolean): void;
}

export function Printing({ frame, archive, article, page, isOpen, setOpen }: PrintingProps): ReactNode {
  const ask = (): void => setOpen(true);
  const discardUnlessOpen = useEffectEvent(() => isOpen || discardSheet());
  const parts = useRef<Part[]>(undefined);
  const printable = canPrint(article) ? article : undefined;
  useBrowserKey(frame, 'p', printable && ask);
  useCommands(() => [printable && { label: t('Print'), icon: Printer, keys: controlKey('P'), run: ask }]);

  useEffect(() => {
    if (!frame || !printable) return;
    const listening = new AbortController();
    const { signal } = listening;
    const timer = setTimeout(() => {
      if (printable.document?.kind !== 'pdf') load().catch(console.warn);
      else if (printable.pdf && printable.pdf.pageCount <= MAX_PREPARED_PAGES)
        archive.parts(printable.path).then((all) => signal.aborted || (parts.current = all), console.warn);
    }, PREPARE_AFTER_MS);
    addEventListener(
      'beforeprint',
      () => hasSheet() || sheetForMenu(frame, archive, printable, parts.current),
      { signal },
    );
    // Not at `afterprint`: a phone sends that at once, and reads the page again when the paper is changed.
    const discard = (): unknown => discardUnlessOpen();
    for (const type of ['pointerdown', 'keydown']) addEventListener(type, discard, { signal, capture: true });
    frame.listeners.onSelection.add(discard);
    frame.listeners.onMarkTap.add(discard);
    return () => {
      listening.abort();
      clearTimeout(timer);
      frame.listeners.onSelection.delete(discard);
      frame.listeners.onMarkTap.delete(discard);
      parts.current = undefined;
      discardSheet();
      setOpen(false);
    };
  }, [frame, archive, printable, setOpen]);

  return (
    <Suspense>
      {isOpen && page && printable && (
        <PrintDialog page={page} article={printable} onClose={() => setOpen(false)} />
      )}
    </Suspense>
  );
}
