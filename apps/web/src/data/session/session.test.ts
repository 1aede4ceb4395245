import '../testing/browser';
import { rememberEdition } from '../archives/catalog';
import { addAnnotation } from '../notes/actions';
import { writeIn } from '../notes/layer-choices';
import { privateLayer } from '../notes/layers';
import { refusal, savedText, server, writeFromOtherTab } from '../testing/browser';
import {
  edition,
  enter,
  leave,
  newAccount,
  PAGE,
  serveLibrary,
  storedKeys,
  storeRecord,
  WORK,
} from '../testing/samples';
import { recoverSignIn, settleSignOut, signedIn, signIn, signInEnded, signOut } from './account';
import { draftsOf, setDraft } from './drafts';
import { deleteAccount, eraseProfile } from './erase-profile';
import { findPerson, knownPeople, rememberPerson } from './known-people';

const LOGIN = 'POST api/auth/login';
const LOGOUT = 'POST api/auth/logout';
const PASSWORD = 'correct horse';
const VISIT = { ...PAGE, archive: 'bees_2026', title: 'Honey', position: 0 };
const ARTICLE = { path: 'Honey', mimeType: 'text/html', bytes: new Uint8Array(3) };

const write = (profile, note: string) =>
  addAnnotation(profile, privateLayer(profile, WORK), { kind: 'page-note', target: PAGE, note });
const notesOf = ({ workspace }) => workspace.entries().map(({ annotation }) => annotation.note);

describe('signing in', () => {
  const ada = newAccount('Ada');
  const asAda = (password = PASSWORD, remember = true) =>
    signIn('login', { username: ' ADA', password }, { remember });
  let remembered;

  // Once, since the hash is slow on purpose.
  beforeAll(async () => {
    await rememberPerson(ada, PASSWORD);
    remembered = knownPeople.get();
  });
  beforeEach(async () => {
    server.routes = { [LOGIN]: () => ({ user: ada }), [LOGOUT]: () => ({}) };
    await signOut();
    server.requests = [];
    knownPeople.set([]);
  });

  async function signInOffline() {
    knownPeople.set(remembered);
    server.isDown = true;
    await asAda();
    expect(signedIn.get()?.account).toEqual(ada);
    server.isDown = false;
    return signedIn.get()!.account;
  }

  test('with no server, a stranger is told so and a wrong password opens nothing', async () => {
    server.isDown = true;
    await expect(asAda()).rejects.toThrow('cannot be reached');
    knownPeople.set(remembered);
    await expect(asAda('wrong horse')).rejects.toThrow('not the password');
    expect(signedIn.get()).toBeNull();
  });

  test('a remembered person gets in with no server, which hears of it later; the password is never stored', async () => {
    const account = await signInOffline();
    expect(savedText()).not.toContain(PASSWORD);
    expect(await recoverSignIn(account)).toBe(true);
    expect([server.requests, signedIn.get()?.account]).toEqual([[LOGIN], ada]);
  });

  test('if the server then refuses that password, the person is signed out and forgotten', async () => {
    const account = await signInOffline();
    server.routes[LOGIN] = refusal(401);
    expect(await recoverSignIn(account)).toBe(false);
    expect([signedIn.get(), signInEnded.get(), findPerson('ada')]).toEqual([null, true, undefined]);
  });

  test('a sign-in that the server has ended no longer opens offline', async () => {
    await asAda(PASSWORD, false);
    knownPeople.set(remembered);
    expect(await recoverSignIn(signedIn.get()!.account)).toBe(false);
    server.isDown = true;
    await expect(asAda()).rejects.toThrow('cannot be reached');
  });

  test('a sign-out with no server holds at once, and is told before the next sign-in', async () => {
    await asAda(PASSWORD, false);
    server.isDown = true;
    await signOut();
    expect(signedIn.get()).toBeNull();
    server.isDown = false;
    await asAda(PASSWORD, false);
    await settleSignOut();
    expect(server.requests).toEqual([LOGIN, LOGOUT, LOGIN]);
  });

  test('a sign-out in another tab holds in this one', async () => {
    await asAda(PASSWORD, false);
    writeFromOtherTab('postil:account', null);
    expect(signedIn.get()).toBeNull();
  });
});

describe('a shared device', () => {
  test('each person finds their own notes, history, pages and drafts again, and no one else’s', async () => {
    const held = async (profile) => {
      await profile.history.loaded;
      const drafts = Object.keys(draftsOf(profile.workspace.ownSidecar).get());
      return [notesOf(profile), profile.history.visits(), await profile.pages.get('page'), drafts];
    };
    const ada = await enter();
    write(ada, 'Mine');
    setDraft(ada.account!.id, 'question', { text: 'Why' });
    await Promise.all([ada.history.note(VISIT), ada.pages.put('page', ARTICLE)]);
    await leave(ada);
    expect(await held(await enter())).toEqual([[], [], undefined, []]);
    expect(await held(await enter(ada.account))).toMatchObject([
      ['Mine'],
      [VISIT],
      { path: 'Honey' },
      ['question'],
    ]);
  });

  test('a draft that is emptied is gone, and the others stay', () => {
    setDraft('someone', 'reply', { text: 'Yes' });
    setDraft('someone', 'question', { text: 'Why' });
    setDraft('someone', 'reply', { text: '' });
    expect(draftsOf('someone').get()).toEqual({ question: { text: 'Why' } });
  });

  test('a guest’s notes and history move to an account only when that is asked for', async () => {
    const guest = await enter(null);
    write(guest, 'As a guest');
    await guest.history.note(VISIT);
    await leave(guest);
    expect(notesOf(await enter())).toEqual([]);
    const ada = await enter(newAccount(), true);
    expect([notesOf(ada), ada.history.visits()]).toEqual([['As a guest'], [VISIT]]);
    expect(signedIn.get()?.adoptGuestNotes).toBeUndefined();
    expect(notesOf(await enter(null))).toEqual([]);
  });

  test('erasing leaves nothing of what a person read or wrote, and keeps what others have', async () => {
    const ada = await enter();
    const { id } = ada.account!;
    write(ada, 'Mine');
    setDraft(id, 'question', { text: 'A secret question' });
    rememberEdition(edition('secret_2026'));
    writeIn(ada.workspace, privateLayer(ada, 'secret_work'));
    await serveLibrary([], [{ archive: edition('secret_handout') }]);
    await Promise.all([ada.history.note(VISIT), ada.pages.keep('book', [['page', ARTICLE]])]);
    await storeRecord(edition('hers'), id);
    await storeRecord(edition('shared'), id, 'ben');

    await eraseProfile(ada);
    await leave(ada);
    const again = await enter(ada.account);
    await again.history.loaded;
    expect([notesOf(again), again.history.visits(), await again.pages.get('page')]).toEqual([
      [],
      [],
      undefined,
    ]);
    expect(await storedKeys()).toEqual(['shared']);
    expect(savedText()).not.toContain('secret');
  });

  test('an account that the server does not delete keeps its notes on the device', async () => {
    const ada = await enter();
    write(ada, 'Mine');
    server.routes['DELETE api/account'] = refusal(403, 'Wrong password.');
    await expect(deleteAccount(ada, { password: 'x' })).rejects.toThrow('Wrong password.');
    expect([notesOf(ada), signedIn.get()?.account]).toEqual([['Mine'], ada.account]);
    server.routes['DELETE api/account'] = () => ({});
    await deleteAccount(ada, { password: PASSWORD });
    expect([notesOf(ada), signedIn.get()]).toEqual([[], null]);
  });
});
