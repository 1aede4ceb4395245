import type { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { startLink } from '../support/link';
import { PASSWORD, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { fillStorage, followInArticle, storedPieces, storedRows } from './steps';

async function askToSignOut(device: Device) {
  await device.activate(device.page.locator('.account-link'));
  await device.press('Sign out');
}

async function signOut(device: Device) {
  await askToSignOut(device);
  await device.press('Sign out', device.dialog);
}

async function openRiver(device: Device) {
  await device.follow(BOOK.title);
  await followInArticle(device, 'River');
  await device.articleShown('half a continent');
}

describeWithBrowser('changing who uses a device', () => {
  const stage = useStage();
  const notesOf = async (user: TestUser) =>
    JSON.stringify(await stage.server.call('GET', `/api/annotations/${BOOK.work}/export`, user));

  test('an edit that a full device has not stored outlasts a sign-out, which warns of it', async () => {
    const user = await stage.server.register();
    const device = await stage.signedIn(user);
    await device.read(BOOK.name, 'River');
    await device.setOffline(true);
    const makeRoom = await fillStorage(device);
    await device.highlight('melting snow');
    await device.sees('could not store your latest changes');
    await askToSignOut(device);
    await device.sees('If this tab closes before they are stored, you will lose them', device.dialog);
    await device.look('sign-out-unstored');
    await device.press('Sign out', device.dialog);
    await device.field('Username').waitFor();
    expect(await device.mayLeave()).toBe(false);

    await makeRoom();
    await device.setOffline(false);
    await device.signIn(user.username);
    expect(await notesOf(user)).toContain('melting snow');
  });

  test('a full device lets its user in, and moves the guest’s notes once there is room', async () => {
    const user = await stage.server.register();
    const device = await stage.device(PHONE);
    await device.read(BOOK.name, 'River');
    await device.highlight('melting snow');
    await device.stored();
    const makeRoom = await fillStorage(device);
    await device.highlight('wide bends');
    await device.sees('could not store your latest changes');
    await device.follow('Postil library');
    await device.follow('Sign in');
    await device.fillAccount(user.username, 'Sign in');
    await device.sees('could not store your latest changes');

    await makeRoom();
    await eventually(async () => expect(await storedRows(device, 'notes:guest', 'updates')).toBe(0));
    await device.status('All saved');
    await device.read(BOOK.name, 'River');
    await device.expectPainted(['melting snow', 'wide bends']);
  });

  test('articles that were merely read make way for a note', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'River');
    const readArticles = () => storedRows(device, 'pages:guest', 'resources');
    await eventually(async () => expect(await readArticles()).toBeGreaterThan(0));
    await fillStorage(device);
    await device.highlight('melting snow');
    await eventually(async () => expect(await readArticles()).toBe(0));
  });

  test('over a link that neither answers nor fails, a remembered person gets in, and the last one is signed out later', async () => {
    const [first, second] = [await stage.server.register(), await stage.server.register()];
    const link = await startLink(stage.server.url);
    const signedInAs = (user: TestUser) => stage.server.call('GET', '/api/auth/devices', user);
    try {
      const device = await stage.device(undefined, { port: Number(new URL(link.url).port) });
      await device.goto('/sign-in');
      for (const user of [second, first]) {
        await device.page.getByLabel('Remember me here').check();
        await device.fillAccount(user.username, 'Sign in');
        if (user === second) await signOut(device);
      }
      await device.readyForOffline();
      await askToSignOut(device);
      link.stall();
      await device.press('Sign out', device.dialog);
      await device.press(second.username);
      // Waiting out both requests takes longer than this step is allowed.
      await device.page.keyboard.type(`${PASSWORD}\n`);
      await device.page.locator('.account-link', { hasText: second.username }).waitFor();

      await signOut(device);
      const refused = device.page.waitForEvent('requestfailed', (each) => each.url().endsWith('/logout'));
      link.cut();
      await refused;
      expect(await signedInAs(first)).toHaveLength(2);
      link.mend();
      await eventually(async () => expect(await signedInAs(first)).toHaveLength(1));
    } finally {
      await link.close();
    }
  });

  test('two tabs agree offline, and both follow a sign-out, by the Back button too', async () => {
    const user = await stage.server.register();
    const device = await stage.signedIn(user);
    await device.read(BOOK.name, 'River');
    const [tab, away] = [await device.newTab(), await device.newTab()];
    for (const each of [tab, away]) await each.read(BOOK.name, 'River');
    await device.setOffline(true);
    await device.writeNote('a natural stream', 'For my eyes only.');
    await tab.highlight('melting snow');
    for (const each of [device, tab, away]) await each.expectPainted(['a natural stream', 'melting snow']);
    await device.setOffline(false);
    await device.status('All saved');

    await away.goto('/healthz');
    await signOut(device);
    await away.page.goBack();
    for (const each of [tab, away]) {
      await each.sees('No notes here yet');
      await each.expectPainted([]);
      expect(await each.page.content()).not.toContain('For my eyes only');
    }
  });

  test('removing one’s notes at sign-out takes history and archives too, and the server keeps the notes', async () => {
    const user = await stage.server.register();
    const device = await stage.signedIn(user);
    // Only what is read from the server goes into the page cache.
    await openRiver(device);
    await device.follow('Postil library');
    await device.follow('Take offline');
    await device.press(/^Download all/);
    await device.sees('It is on this device');
    await device.follow('Postil library');
    await openRiver(device);
    await device.highlight('melting snow');
    await device.status('All saved');
    const held = () =>
      Promise.all([
        storedRows(device, `notes:${user.id}`, 'updates'),
        storedRows(device, `pages:${user.id}`, 'resources'),
        storedPieces(device),
      ]);
    expect(await held()).not.toContain(0);

    await askToSignOut(device);
    await device.page.getByLabel('Also remove my notes from this device').check();
    await device.press('Sign out', device.dialog);
    await device.field('Username').waitFor();
    expect(await held()).toEqual([0, 0, 0]);
    expect(JSON.stringify(await device.context.storageState({ indexedDB: true }))).not.toContain('"River"');
    expect(await notesOf(user)).toContain('melting snow');
  });
});
