import { isInView } from '../device/steps';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

const WEEK_MS = 7 * 24 * 3600 * 1000;

async function readOn(device: Device) {
  await device.article.getByText('On day 20 ').evaluate((element) => element.scrollIntoView());
  await device.page.waitForFunction(() => history.state?.position > 1500);
}

describeWithBrowser('one person’s phone and desktop', () => {
  const stage = useStage();

  async function guestPartWayThrough() {
    const phone = await stage.device(PHONE);
    await phone.read(BOOK.name, 'River');
    await phone.highlight('melting snow');
    await readOn(phone);
    await phone.follow('Postil library');
    await phone.sees('Continue reading');
    await phone.follow('Sign in');
    return phone;
  }

  test('the place reached with no account moves with the notes, and is on the desktop a week later', async () => {
    const user = await stage.server.register();
    const phone = await guestPartWayThrough();
    await phone.fillAccount(user.username, 'Sign in');
    await phone.status('All saved');
    await phone.sees('Continue reading');

    const desktop = await stage.device();
    await desktop.context.clock.setSystemTime(Date.now() + WEEK_MS);
    await desktop.signIn(user.username);
    await desktop.follow(`River ${BOOK.title}`);
    await desktop.articleShown();
    await desktop.expectPainted(['melting snow']);
    await eventually(async () => expect(await isInView(desktop, 'On day 20 ')).toBe(true));
  });

  test('a start leaves alone how far the other device has read, and offers to go there', async () => {
    const user = await stage.server.register();
    const lastRead = async () => (await stage.server.call('GET', '/api/history', user)).visits[0];
    async function putDown(device: Device, isHeard: (visit: any) => boolean) {
      await device.follow('Postil library');
      await device.sees('Continue reading');
      await device.reload();
      await eventually(async () => expect(isHeard(await lastRead())).toBe(true));
      await device.goto('/healthz');
    }
    const phone = await stage.signedIn(user, PHONE);
    await phone.read(BOOK.name, 'River');
    await putDown(phone, (visit) => visit?.position === 0);
    const desktop = await stage.signedIn(user);
    await desktop.read(BOOK.name, 'River');
    await readOn(desktop);
    await putDown(desktop, ({ position }) => position > 1500);
    const readTo = await lastRead();

    await phone.goto('/resume');
    await phone.sees('You continued reading “River” on another device.');
    await phone.look('read-elsewhere');
    expect(await lastRead()).toEqual(readTo);
    await phone.press('Go there');
    await eventually(async () => expect(await isInView(phone, 'On day 20 ')).toBe(true));
    await putDown(phone, ({ position }) => position > 1500);

    await desktop.read(BOOK.name, 'Delta');
    await putDown(desktop, ({ path }) => path === 'Delta');
    await phone.goto('/resume');
    await phone.sees('You continued reading “Delta”');
    await phone.press('Go there');
    await phone.articleShown('low land');
  });

  test('someone who leaves the guest’s notes leaves the guest’s history too', async () => {
    const user = await stage.server.register();
    const phone = await guestPartWayThrough();
    await phone.page.getByRole('checkbox', { name: /^Move / }).uncheck();
    await phone.fillAccount(user.username, 'Sign in');
    await phone.status('All saved');
    await phone.sees(BOOK.title);
    expect(await phone.page.getByText('Continue reading').count()).toBe(0);
  });

  test('a page opened at a note comes back where the reader had got to, not at the note', async () => {
    const phone = await stage.device(PHONE);
    await phone.read(BOOK.name, 'River');
    await phone.writeNote('natural stream', 'start here');
    await phone.goto('/notebook');
    await phone.follow('natural stream');
    await phone.articleShown();
    await phone.page.locator('.notes-panel').waitFor();
    await phone.press('Notes');
    await readOn(phone);

    await phone.reload();
    await phone.articleShown();
    await phone.expectPainted(['natural stream']);
    await phone.openNotes();
    await phone.card('start here').waitFor();
    expect(await phone.painted(/^postil-active/)).toEqual([]);
    expect(await isInView(phone, 'On day 20 ')).toBe(true);
  });
});
