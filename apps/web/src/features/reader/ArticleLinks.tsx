import { decodeLeniently } from '@postil/documents/core';
import { type ReactNode, useState } from 'react';
import { followLink, type ReaderAddress, readerHref, showRoute } from '../../data/addresses/reader-address';
import { t } from '../../i18n';
import { BASE_PATH } from '../../lib/location';
import { Dialog } from '../../ui/Dialog';
import { saveFile } from '../../ui/save-file';
import type { Frame } from './frame';
import { useFrameEvent } from './use-frame';

/** Follows the article's links. One that leaves the archive asks first: nothing goes outside unasked. */
export function ArticleLinks({
  frame,
  address,
}: {
  frame: Frame | undefined;
  address: Required<ReaderAddress>;
}): ReactNode {
  const [outside, setOutside] = useState<string>();

  useFrameEvent(frame, 'onOutsideLink', (url) => {
    // How a document links to one that is served beside it.
    const [, work, path = '', fragment = ''] =
      /^zim:\/\/([^/]+)\/([^#]*)#?(.*)$/.exec(url)?.map(decodeLeniently) ?? [];
    if (work) followLink({ archive: work, path, fragment });
    else setOutside(url);
  });
  useFrameEvent(frame, 'onDownload', ({ name, content }) => saveFile(name, content));
  useFrameEvent(frame, 'onNavigate', ({ path, fragment, newTab }) => {
    const destination = { archive: address.archive, path, fragment };
    if (newTab) return void window.open(BASE_PATH + readerHref(destination), '_blank', 'noopener');
    // The video takes a link to one of its own moments, and Back should not step through them.
    if (path === address.path && fragment.startsWith('t=') && frame?.player.get()) return;
    if (path === address.path && fragment === address.fragment) {
      return frame?.view.scrollTo(fragment ? { fragment } : { position: 0 });
    }
    followLink(destination);
  });
  useFrameEvent(frame, 'onRoute', ({ fragment, isNew }) => showRoute(fragment, isNew));
  useFrameEvent(frame, 'onHistoryStep', (step) => history.go(step));

  if (!outside) return null;
  const close = (): void => setOutside(undefined);
  return (
    <Dialog title={t('This link leaves the archive')} onClose={close}>
      <p className="muted">{t('It needs the internet, and that site will see your visit.')}</p>
      <code>{outside}</code>
      <a className="button primary" href={outside} target="_blank" rel="noopener noreferrer" onClick={close}>
        {t('Open in a new tab')}
      </a>
    </Dialog>
  );
}
