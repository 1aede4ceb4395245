import { useEffect, useReducer } from 'react';
import { savedStore } from '../lib/saved-store';
import { useStore } from '../lib/store';
import { useProfile } from './session/profile';

const TICK_MS = 60_000;

/** How far the server's clock was ahead of this device's, when they were last compared. */
const serverAheadMs = savedStore('server-ahead', 0);

/** The time by the server's clock, to about a minute. A device's own is often months wrong. */
export function useServerTime(): number {
  const { api, account } = useProfile();
  const [deviceTime, tick] = useReducer(Date.now, undefined, Date.now);
  useEffect(() => {
    const timer = setInterval(tick, TICK_MS);
    const compare = ({ headers }: Response): void => {
      const ahead = Date.parse(headers.get('date') ?? '') - Date.now();
      if (Math.abs(ahead - serverAheadMs.get()) > TICK_MS) serverAheadMs.set(ahead);
      tick();
    };
    if (account) api.fetch('healthz', { method: 'HEAD', cache: 'no-store' }).then(compare, () => {});
    return () => clearInterval(timer);
  }, [api, account]);
  return deviceTime + useStore(serverAheadMs);
}
