import type { ReactNode } from 'react';
import { Redirect } from 'wouter';
import { myArchives } from '../device/shelf';
import { shell } from '../platform/shell';
import { useProfile } from '../session/profile';
import { useStore } from '../state/store';
import { hrefOfVisit } from './visit-address';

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
