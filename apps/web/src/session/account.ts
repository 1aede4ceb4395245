import type { Account, Session } from '@postil/api-schema';
import { ApiClient, ApiError } from '@postil/sync-client';
import { BASE_URL } from '../state/location';
import { savedStore } from '../state/saved-store';

/** For what needs no account. */
export const publicApi = new ApiClient(BASE_URL);

/** Who uses this device now. The token itself is in a cookie that no script can read. */
export const signedIn = savedStore<{ account: Account; adoptGuestNotes?: boolean } | null>('account', null);

/** Someone signed out with no server in reach, so their cookie is still good. */
const revocationOwed = savedStore('revocation-owed', false);

export async function signIn(
  route: 'login' | 'register' | 'setup',
  fields: object,
  adoptGuestNotes: boolean,
): Promise<void> {
  await settleSignOut();
  const { user } = await publicApi.send<Session>('POST', `api/auth/${route}`, fields);
  revocationOwed.set(false);
  signedIn.set({ account: user, adoptGuestNotes });
}

export async function signOut(): Promise<void> {
  revocationOwed.set(true);
  signedIn.set(null);
  await settleSignOut();
}

export async function settleSignOut(): Promise<void> {
  if (!revocationOwed.get()) return;
  try {
    await publicApi.send('POST', 'api/auth/logout', {});
    revocationOwed.set(false);
  } catch (error) {
    if (error instanceof ApiError && !error.willPass) revocationOwed.set(false);
  }
}
