import { useEffect } from 'react';
import { keepLoading } from '../../lib/keep-loading';
import { useProfile, useWorkspace, type WorkspaceView } from '../session/profile';
import { refreshHandouts } from './handout-list';

const REFRESH_MS = 2 * 60_000;

/** Each handout has a layer, so the user's handouts change when their groups do. */
const groupsOf = ({ layers }: WorkspaceView): string =>
  [...layers.values()].flatMap(({ key, isPrivate, record }) => (isPrivate || record.gone ? [] : key)).join();

/** Hears of new, corrected and lost handouts whichever screen is open. */
export function useHandoutKeeper(): void {
  const { account } = useProfile();
  const groups = useWorkspace(groupsOf);
  useEffect(() => {
    if (account) return keepLoading(refreshHandouts, { againMs: groups ? REFRESH_MS : undefined });
  }, [account, groups]);
}
