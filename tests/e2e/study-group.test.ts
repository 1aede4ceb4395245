import { BOOK } from '../support/archives';
import { describeWithBrowser, DESKTOP, PHONE } from '../support/browser';
import type { Device } from './device';
import { useStage } from './stage';

/** Makes the server slow to name its address on the network, until the result is called. */
async function holdAddress({ page }: Device, address: string) {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route('**/api/server', async (route) => {
    const info = await (await route.fetch()).json();
    await released;
    await route.fulfill({ json: { ...info, addresses: [address] } });
  });
  return release;
}

describeWithBrowser('a study group', () => {
  const stage = useStage();

  async function groupOfTwo() {
    const [owner, member] = [await stage.server.register(), await stage.server.register()];
    return { owner, member, layerId: await stage.server.createGroup(owner, [member], BOOK.work) };
  }

  test('a group note is new to the others but not to whoever began it, and is listed as a group note', async () => {
    const { owner, member, layerId } = await groupOfTwo();
    const [writer, reader] = [await stage.signedIn(owner), await stage.signedIn(member, PHONE)];
    await writer.enterGroup(layerId);
    await writer.turnTo(BOOK.name, 'River');
    await writer.writeNote('melting snow', 'Questions for Wednesday', 'Group note');

    await writer.pressIn('page', /^Writing in/);
    await writer.dialog.getByRole('checkbox', { name: 'Group note' }).waitFor();
    await writer.press('Close', writer.dialog);

    await reader.follow('Notebook');
    await reader.button('New 1').waitFor();
    await writer.follow('Notebook');
    await writer.button('All 1').waitFor();
    await writer.field('Author').selectOption({ label: 'Group note' });
    await writer.page.locator('.views[aria-busy=false]').waitFor();
    await writer.button('New 0').waitFor();
  });

  /** With no service worker, whose requests a test cannot hold back. */
  const atTheServer = (user: { username: string }) =>
    stage.signedIn(user, { ...DESKTOP, serviceWorkers: 'block' }, { secure: true });

  async function expectNoLinkUntil(release: () => void, device: Device, label: string) {
    await device.dialog.waitFor();
    expect(await device.field(label).count()).toBe(0);
    release();
    expect(await device.field(label).inputValue()).toMatch(/^http:\/\/school\.test:8080\//);
  }

  test('on the server’s own machine, an invitation never points at localhost first', async () => {
    const { owner, layerId } = await groupOfTwo();
    const device = await atTheServer(owner);
    await device.goto(`/groups/${layerId}`);
    const release = await holdAddress(device, 'http://school.test:8080');
    await device.press('Invite people');
    await expectNoLinkUntil(release, device, 'Invitation link');
  });

  test('nor does the code that signs another device in', async () => {
    const device = await atTheServer(await stage.server.register());
    await device.goto('/account');
    const release = await holdAddress(device, 'http://school.test:8080');
    // The dialog asks after its code only once it has one.
    await Promise.all([
      device.page.waitForRequest('**/pairing/preview'),
      device.press('Sign in another device'),
    ]);
    await expectNoLinkUntil(release, device, 'Sign-in link');
  });

  test('a notice leaves the buttons under the article clear', async () => {
    const device = await stage.device();
    await device.read(BOOK.name, 'River');
    await device.writeNote('melting snow', 'a slip');
    await device.press('Delete');
    const notice = (await device.page.locator('.toast').boundingBox())!;
    const bar = (await device.page.locator('.move-bar').boundingBox())!;
    expect(notice.y + notice.height).toBeLessThanOrEqual(bar.y);
  });
});
