import { type ReactNode, useCallback, useState } from 'react';
import { Link } from 'wouter';
import { type ReaderAddress, readerHref } from '../../../data/addresses/reader-address';
import { isReadable } from '../../../data/notes/entries';
import { useProfile, useWorkspaceVersion } from '../../../data/session/profile';
import { t } from '../../../i18n';
import { useLoaded } from '../../../lib/use-loaded';
import { Notice } from '../../../ui/Notice';

/** Says why a link to a note opens no note. It says nothing while the note may still be on its way. */
export function MissingNote({ address }: { address: Required<ReaderAddress> }): ReactNode {
  const { account, workspace, engine } = useProfile();
  useWorkspaceVersion();
  const [layerKey = '', sidecar = '', id = ''] = address.mark.split('/');
  const layer = workspace.layers.get(layerKey);
  const entry = layer?.entry(sidecar, id);
  const [wasHere, setWasHere] = useState(false);
  if (!wasHere && entry && isReadable(entry)) setWasHere(true);
  const isSettled = !wasHere && engine.isInStep && !engine.isReceiving;
  // Other people's notes are on the disk before they are in memory.
  const check = useCallback(
    async () => layer && (layer.isDocument(sidecar) || workspace.others.isGone(layer, { sidecar, id })),
    [workspace, layer, sidecar, id],
  );
  const { value: isGone } = useLoaded(isSettled ? check : undefined);

  if (wasHere || !id) return null;
  if (!account && sidecar !== workspace.ownSidecar) {
    const signIn = `/sign-in?${new URLSearchParams({ next: readerHref(address) })}`;
    return (
      <Notice
        action={
          <Link href={signIn} className="button">
            {t('Sign in')}
          </Link>
        }
      >
        {t('This link is to a note. Sign in to see it.')}
      </Notice>
    );
  }
  const isOutOfReach = !layer || layer.record.gone || (layer.isPrivate && sidecar !== workspace.ownSidecar);
  return (
    <Notice>
      {isSettled &&
        (isOutOfReach
          ? t('This link is to a note that is private, or in a group that you are not in.')
          : isGone && t('The note in this link was deleted or hidden, or has not reached the server yet.'))}
    </Notice>
  );
}
