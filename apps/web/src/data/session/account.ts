import type { Account, Session } from '@postil/api-schema';
import { pause } from '@postil/network';
import { ApiClient, ApiError, UnreachableError } from '@postil/sync-client';
import { t } from '../../i18n';
import { markAction } from '../../lib/double-click';
import { SERVER_URL } from '../../lib/location';
import { shell } from '../../lib/mobile-shell';
import { savedStore } from '../../lib/saved-store';
import {
  findPerson,
  forgetPerson,
  knownPeople,
  lockPerson,
  rememberPerson,
  unlockOffline,
} from './known-people';

class AppApiClient extends ApiClient {
  override fetch(path: string, init?: RequestInit, replyMs?: number): Promise<Response> {
    if (!['GET', 'HEAD'].includes(init?.method ?? 'GET')) markAction();
    return super.fetch(path, init, replyMs);
  }
}

/** With a user's id, the server refuses to act for anyone else who has signed in here since. */
export const apiFor = (userId?: string): ApiClient =>
  new AppApiClient(SERVER_URL, {
    userId,
    get token() {
      return shell?.token;
    },
  });

/** For what needs no account. */
export const publicApi = apiFor();

/** Who uses this device now. The token itself is in a cookie that no script can read, or with the mobile app. */
export const signedIn = savedStore<{ account: Account; adoptGuestNotes?: boolean } | null>('account', null);

/** Someone signed out with no server in reach, so their cookie is still good. */
const revocationOwed = savedStore('revocation-owed', false);

/** The server ended the last sign-in here, and nobody has been told or has signed in since. */
export const signInEnded = savedStore('sign-in-ended', false);

/** The user signed in with no server, in this tab or another. */
const signedInOffline = savedStore('signed-in-offline', false);

/** From a sign-in that the server has yet to hear of. Only ever in memory. */
let unheard: { account: Account; password: string } | undefined;

type Route = 'login' | 'register' | 'setup' | 'pairing/accept';

/** Bad Wi-Fi neither answers nor fails, and someone whom the device remembers need not wait for it. */
const REMEMBERED_WAIT_MS = 3000;

/** For another tab to tell the server of an offline sign-in, or before this one tries that again. */
const SIGN_IN_RETRY_MS = 5000;

const isDown = (error: unknown): boolean =>
  error instanceof UnreachableError || (error instanceof ApiError && error.status >= 500);

const outOfReachAfter = (waitMs: number): Promise<never> =>
  new Promise((_, reject) => setTimeout(reject, waitMs, new UnreachableError(undefined)));

async function startSession(route: Route, fields: object, waitMs?: number): Promise<Account> {
  await (waitMs ? Promise.race([settleSignOut(), outOfReachAfter(waitMs)]) : settleSignOut());
  const { user, token } = await publicApi.send<Session>('POST', `api/auth/${route}`, fields, waitMs);
  await shell?.saveToken(token);
  revocationOwed.set(false);
  signedInOffline.set(false);
  return user;
}

export async function signIn(
  route: Route,
  fields: { username?: string; password?: string; code?: string; invite?: string; replace?: boolean },
  { adoptGuestNotes = false, remember = false } = {},
): Promise<void> {
  const { username = '', password = '' } = fields;
  unheard = undefined;
  const isRemembered = route === 'login' && findPerson(username)?.verifier !== undefined;
  // A password that was changed on another device must wait for the server, however slow.
  const unlocked = isRemembered ? await unlockOffline(username, password) : undefined;
  try {
    const account = await startSession(route, fields, unlocked && REMEMBERED_WAIT_MS);
    if (remember) await rememberPerson(account, password, unlocked?.id === account.id);
    else if (route === 'login') forgetPerson(account.id);
    signedIn.set({ account, adoptGuestNotes });
  } catch (error) {
    if (!isRemembered || !isDown(error)) throw error;
    if (!unlocked)
      throw new Error(t('That is not the password that this device remembers.'), { cause: error });
    unheard = { account: unlocked, password };
    signedInOffline.set(true);
    signedIn.set({ account: unlocked, adoptGuestNotes });
  }
  signInEnded.set(false);
}

/** The server knows the user after all: their cookie had outlived a sign-out that it never heard of. */
export function confirmSignIn(): void {
  unheard = undefined;
  signedInOffline.set(false);
  if (signedIn.get()) revocationOwed.set(false);
}

/**
 * For when the server does not know the user. If that is only because they signed in without it, resolves to true
 * when syncing should be tried again. Otherwise their notes are put away, as by a sign-out.
 */
export async function recoverSignIn(account: Account): Promise<boolean> {
  // Each sign-in has an object of its own, so a later one by the same person is left alone.
  const isStillHere = (): boolean => signedIn.get()?.account === account;
  const waiting = unheard;
  unheard = undefined;
  if (waiting?.account.id === account.id) {
    try {
      await startSession('login', { username: account.username, password: waiting.password });
      // They may have left while the request was out, and the next person must not inherit the sign-in.
      if (!signedIn.get()) await signOut();
      return true;
    } catch (error) {
      if (isDown(error) || (error instanceof ApiError && error.willPass)) {
        if (isStillHere()) unheard = waiting;
        return pause(SIGN_IN_RETRY_MS).then(() => true);
      }
      forgetPerson(account.id);
    }
  } else if (signedInOffline.get()) {
    await pause(SIGN_IN_RETRY_MS);
    if (!signedInOffline.get()) return true;
  } else {
    lockPerson(account.id);
  }
  if (!isStillHere()) return false;
  signInEnded.set(true);
  await signOut();
  return false;
}

export async function signOut(): Promise<void> {
  unheard = undefined;
  revocationOwed.set(true);
  signedIn.set(null);
  await settleSignOut();
}

/** Before the mobile app changes server. What it remembers of this one means nothing to the next. */
export async function leaveServer(): Promise<void> {
  if (shell?.token) {
    revocationOwed.set(true);
    await settleSignOut();
  }
  revocationOwed.set(false);
  knownPeople.set([]);
  savedStore('library', null).set(null);
  signedIn.set(null);
}

let settling: Promise<void> | undefined;

/** One at a time: the reply to a second request could clear the cookie of whoever signs in next. */
export const settleSignOut = (): Promise<void> =>
  (settling ??= revoke().finally(() => (settling = undefined)));

async function revoke(): Promise<void> {
  if (!revocationOwed.get()) return;
  try {
    await publicApi.send('POST', 'api/auth/logout', {});
  } catch (error) {
    if (!(error instanceof ApiError) || error.willPass) return;
  }
  revocationOwed.set(false);
  await shell?.saveToken(undefined);
}
