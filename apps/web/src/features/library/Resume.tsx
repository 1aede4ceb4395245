import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import { hrefOfVisit } from '../../data/addresses/visit-address';
import { myArchives } from '../../data/device/stored-archives';
import { useProfile } from '../../data/session/profile';
import { shell } from '../../lib/mobile-shell';
import { useStore } from '../../lib/store';

/** Where the installed app starts: at the last article, or else in the library. It never waits for the server. */
export function Resume(): ReactNode {
  const visits = useStore(useProfile().history.recent);
  if (!visits) return null;
  const [last] = visits;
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
