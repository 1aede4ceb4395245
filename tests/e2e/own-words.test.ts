import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { startPageProxy } from '../support/page-proxy';
import { PASSWORD, type TestUser } from '../support/server';
import { eventually } from '../support/wait';
import { closeReplicas, Replica } from '../sync-client/replica';
import type { Device } from './device';
import { useStage } from './stage';

const RIVER = { work: BOOK.work, path: 'River', title: 'River' };

const notice = (device: Device) => device.page.locator('.toast');
const cardCount = (device: Device, count: number) =>
  eventually(async () => expect(await device.page.locator('.note-card').count()).toBe(count));

describeWithBrowser('on one’s own device', () => {
  const stage = useStage({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  afterEach(closeReplicas);
  const devicesOf = (user: TestUser) => stage.server.call('GET', '/api/auth/devices', user);

  /** A member in a browser, and the group's owner with no browser. */
  async function inGroup(options?: typeof PHONE) {
    const [owner, member] = [await stage.server.register(), await stage.server.register()];
    const layerId = await stage.server.createGroup(owner, [member], BOOK.work);
    const other = await (await Replica.open(stage.server.url, owner)).sync();
    const device = await stage.signedIn(member, options);
    await device.enterGroup(layerId);
    await device.turnTo(BOOK.name, 'River');
    return { owner, member, layerId, device, theirs: other.layer(layerId).own };
  }

  test('typing outlasts a search that stops matching, a reload, and a closed panel', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'River');
    await device.writeNote('melting snow', 'glacier');
    await device.press('Ask');
    await device.page.locator('.ask-form textarea').fill('Why do rivers');
    await device.navigate('/notebook?q=glacier');
    await device.press('Edit');
    await device.field('Note').selectText();
    await device.page.keyboard.type('ice, and all the rest');
    await device.page.keyboard.press('Tab');
    await device.page.keyboard.type('exam');
    await device.reload();
    await device.press('Clear the filters');
    await device.card('ice, and all the rest').waitFor();
    expect(await device.card('ice, and all the rest').locator('.tags a').allInnerTexts()).toEqual(['#exam']);
    await device.navigate(`/read/${BOOK.name}/River`);
    await device.press('Ask');
    expect(await device.page.locator('.ask-form textarea').inputValue()).toBe('Why do rivers');
  });

  test('a half-written reply outlasts its panel, a reload, and the note that it answers', async () => {
    const { device, theirs } = await inGroup();
    const id = theirs.add({ kind: 'page-note', target: RIVER, note: 'Who agrees?' });
    await device.openCard('Who agrees?');
    await device.field('Reply').fill('I think that');
    await device.press('Close the notes');
    await device.reload();
    expect(await device.field('Reply').inputValue()).toBe('I think that');

    theirs.change(id, { deleted: true });
    await device.sees('The words are kept in Private notes');
    await device.card('I think that').waitFor();
    await device.look('came-back');
    await device.follow('Show');
    await device.page.getByText('The words are kept').waitFor({ state: 'detached' });
  });

  test('a chain of 3,000 replies shows as one thread, its latest first', async () => {
    const { owner, device, theirs } = await inGroup();
    theirs.doc.transact(() => {
      let id = theirs.add({ kind: 'page-note', target: RIVER, note: 'The start' });
      for (let turn = 1; turn <= 3000; turn++) {
        const replyTo = { sidecar: owner.id, id };
        id = theirs.add({ kind: 'reply', target: RIVER, replyTo, turn, note: `Reply ${turn}.` });
      }
    });
    await device.sees('Reply 3000.', device.card('The start'));
    await cardCount(device, 1);
    await device.press('Show earlier replies (2,997)');
    await device.sees('Reply 2938.');
  });

  test('an undo takes only the step that it names', async () => {
    const device = await stage.device(PHONE);
    await device.read(BOOK.name, 'River');
    await device.highlight('melting snow');
    // However slow the machine, the notice stays.
    await notice(device).evaluate((toast) => (toast.parentElement!.matches = (() => true) as never));
    await device.writeNote('wide bends', 'newer');
    await device.press('Undo', notice(device));
    await device.expectPainted(['wide bends']);

    await device.turnTo(BOOK.name, 'Estuary');
    await device.page.keyboard.press('Control+z');
    await device.sees('Nothing to undo on this page');
    await device.turnTo(BOOK.name, 'River');
    await device.expectPainted(['wide bends']);
    await device.page.keyboard.press('Control+z');
    await device.sees('Highlight moved to the bin');
    await device.look('undone');
    await device.press('Restore', notice(device));
    await device.expectPainted(['wide bends']);
  });

  test('a bookmark leaves its note behind, and a double click acts once', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'River');
    await device.button('Bookmark this page').dblclick();
    await device.press('Add a note', await device.openCard('Bookmark'));
    await device.field('Note').fill('come back to this');
    await device.press('Done');
    await device.pressIn('page', 'Bookmark this page');
    await device.sees('Page note', device.card('come back to this'));
    expect(await device.button('Bookmark this page').getAttribute('aria-pressed')).toBe('false');

    await device.button('Note on the whole page').dblclick();
    await device.page.locator('.note-editor textarea:focus').waitFor();
    await device.page.keyboard.type('a second note');
    await device.press('Done');
    await device.press('Ask');
    await device.press('Summarise this article');
    const save = device.button('Save as a note').first();
    await save.dblclick();
    await save.click();
    await device.navigate('/notebook');
    await cardCount(device, 3);
    // The next card's Delete moves under the pointer.
    await device.button('Delete').first().dblclick({ delay: 30 });
    await device.button('Bin 1').waitFor();
    await cardCount(device, 2);
  });

  test('sign-in cards outlast a change of tab and a reload, but not their teacher’s sign-out', async () => {
    const admin = await stage.server.login('admin');
    const { id } = await stage.server.call('POST', '/api/classes', admin, {
      name: 'Year 7',
      work: BOOK.work,
    });
    const teacher = await stage.signedIn(admin);
    await teacher.navigate(`/classes/${id}/people`);
    const names = teacher.page.getByLabel('Names, one on each line');
    await names.fill('Ada Lovelace');
    await teacher.follow('Assignments');
    await teacher.follow('People');
    await teacher.press('Check the list');
    await teacher.press('Import 1 person');
    const cards = teacher.page.getByRole('region', { name: 'Sign-in cards' });
    const password = await cards.getByRole('definition').nth(1).innerText();
    await teacher.follow('Assignments');
    expect(await teacher.mayLeave()).toBe(false);
    await teacher.page.reload();
    await teacher.follow('People');
    await teacher.sees(password, cards);

    await teacher.navigate('/account');
    await teacher.press('Sign out');
    await teacher.press('Sign out', teacher.dialog);
    await teacher.field('Username').waitFor();
    expect(await teacher.page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain(password);
  });

  test('a deleted group’s notes are not called saved, and a sign-out does not remove them', async () => {
    const { owner, member, layerId, device } = await inGroup(PHONE);
    await device.writeNote('melting snow', 'my only copy');
    await device.status('All saved');
    const asked = device.page.waitForResponse('**/api/layers');
    await device.navigate('/account');
    await asked;
    await device.press('Sign out');
    await device.page.getByLabel('Also remove my notes').check();
    await stage.server.call('DELETE', `/api/layers/${layerId}`, owner);
    await device.press('Sign out', device.dialog);
    await device.sees('Nothing was removed');
    await device.sees('may hold the only copy of 1 note', device.dialog);
    await device.look('sign-out-stranded');
    await device.press('Close');

    await device.navigate('/notebook');
    await device.card('my only copy').getByRole('img', { name: 'Only on this device' }).waitFor();
    await device.look('stranded');
    await device.press('Sync: Only on this device');
    await device.press('Move to my private notes');
    await device.press('Close');
    await device.status('All saved');
    await cardCount(device, 1);
    const saved = await stage.server.call('GET', `/api/annotations/${BOOK.work}/export`, member);
    expect(JSON.stringify(saved)).toContain('my only copy');
  });

  test('behind a proxy that passes no WebSocket, the status names it', async () => {
    const proxy = await startPageProxy(stage.server.port);
    try {
      const device = await stage.device(undefined, { port: proxy.port });
      await device.goto('/sign-in');
      await device.fillAccount((await stage.server.register()).username, 'Sign in');
      await device.navigate(`/read/${BOOK.name}/River`);
      await device.press('Sync: Not syncing');
      await device.sees('WebSocket', device.dialog);
      await device.look('no-websocket');
    } finally {
      await proxy.close();
    }
  });

  test('a device that was signed out from elsewhere puts the notes away, and keeps the unsent ones', async () => {
    const user = await stage.server.register();
    const device = await stage.device();
    await device.goto('/sign-in');
    await device.page.getByLabel('Remember me here').check();
    await device.fillAccount(user.username, 'Sign in');
    await device.navigate(`/read/${BOOK.name}/River`);
    await device.articleShown();
    await device.setOffline(true);
    await device.writeNote('melting snow', 'for my eyes only');
    await device.stored();
    const { id } = (await devicesOf(user)).find(({ current }: { current: boolean }) => !current);
    await stage.server.call('DELETE', `/api/auth/devices/${id}`, user);
    await device.setOffline(false);
    await device.sees('You were signed out');
    await device.reload();
    await device.sees('No notes here yet');
    await device.look('signed-out');
    await device.writeNote('wide bends', 'a stranger’s words');

    // The remembered password may be the reason why the device was signed out.
    await device.setOffline(true);
    await device.follow('Sign in again');
    await device.field('Username').fill(user.username);
    await device.field('Password').fill(PASSWORD);
    await device.page.getByLabel(/^Move the 1 note/).uncheck();
    await device.press('Sign in');
    await device.sees('The server cannot be reached');
    await device.setOffline(false);
    await device.press('Sign in');
    await device.status('All saved');
    const saved = JSON.stringify(
      await stage.server.call('GET', `/api/annotations/${BOOK.work}/export`, user),
    );
    expect(saved).toContain('for my eyes only');
    expect(saved).not.toContain('stranger');
  });

  test('a pairing code ends the last person’s sign-in only if it works', async () => {
    const [here, pairing] = [await stage.server.register(), await stage.server.register()];
    const device = await stage.signedIn(here);
    const openCode = async () => {
      await device.navigate(`/pair#${(await stage.server.call('POST', '/api/auth/pairing', pairing)).code}`);
      await device.button(/^Sign in as/).waitFor();
    };
    await openCode();
    await stage.server.call('DELETE', '/api/auth/pairing', pairing);
    await device.press(/^Sign in as/);
    await device.sees('This code has been used or is too old');
    await device.sees(here.username, device.page.locator('.account-link'));
    expect(await devicesOf(here)).toHaveLength(2);

    await device.navigate('/');
    await openCode();
    await device.press(/^Sign in as/);
    await device.sees(pairing.username, device.page.locator('.account-link'));
    expect(await devicesOf(here)).toHaveLength(1);
    expect(await device.page.getByText('You were signed out').count()).toBe(0);
  });
});
