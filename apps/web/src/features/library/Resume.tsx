import { pause } from '@postil/network';
import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import { hrefOfVisit } from '../../data/addresses/visit-address';
import { isOnDevice, refreshLibrary } from '../../data/archives/catalog';
import { myArchives } from '../../data/device/stored-archives';
import { useProfile } from '../../data/session/profile';
import { shell } from '../../lib/mobile-shell';
import { useStore } from '../../lib/store';
import { useLoaded } from '../../lib/use-loaded';

const LIBRARY_WAIT_MS = 1000;

/** The edition may have been switched since the app last ran. After a later answer, the reader offers the new one. */
const hearOfEditions = (): Promise<boolean> =>
  Promise.race([refreshLibrary(), pause(LIBRARY_WAIT_MS)]).then(
    () => true,
    () => true,
  );

/** Where the installed app starts: at the last article, or else in the library. */
export function Resume(): ReactNode {
  const visits = useStore(useProfile().history.recent);
  const last = visits?.[0];
  const isFromServer = last && !isOnDevice(last.archive);
  const { value: hasAsked } = useLoaded(isFromServer ? hearOfEditions : undefined);
  if (!visits || (isFromServer && !hasAsked)) return null;
  const href = last && hrefOfVisit(last);
  const isFirstStart = shell && !shell.serverUrl && myArchives().length === 0;
  return (
    <Redirect
      to={href ?? (isFirstStart ? '/server' : '/')}
      state={href && { position: last.position }}
      replace
    />
  );
}
