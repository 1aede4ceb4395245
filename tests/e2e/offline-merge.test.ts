import { BOOK, RAY_CHARLES_2023 } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData, hasSharedData } from '../support/shared-data';
import { eventually } from '../support/wait';
import { useStage } from './stage';

interface Text {
  archives?: () => string[];
  name: string;
  path: string;
  passages: [shared: string, desktop: string, phone: string, classmate: string];
}

function threeDevicesMerge({ archives, name, path, passages }: Text) {
  const stage = useStage({ archives, embedded: true });
  const [shared, ...own] = passages;

  test('three devices mark offline while the server is killed, then all see the same', async () => {
    const desktop = await stage.device();
    await desktop.goto('/sign-in');
    await desktop.press('I am new');
    await desktop.fillAccount('reader', 'Make my account');
    await desktop.follow('Groups');
    await desktop.press('New group');
    await desktop.field('Name').fill('Study group');
    await desktop.press('Make the group');
    await desktop.press('Invite people');
    await desktop.page.getByRole('img', { name: 'QR code of the invitation link' }).waitFor();
    const invitation = await desktop.field('Invitation link').inputValue();
    const layerId = desktop.page.url().split('/').at(-1)!;
    await desktop.look('invitation');

    const classmate = await stage.device();
    await classmate.page.goto(invitation);
    await classmate.button('I am new').waitFor();
    await classmate.fillAccount('classmate', 'Make my account');
    await classmate.press('Join as classmate');
    await classmate.articleShown();

    const phone = await stage.signedIn({ username: 'reader' }, PHONE);
    await phone.enterGroup(layerId);

    const devices = [desktop, phone, classmate];
    for (const device of devices) await device.read(name, path);
    expect(await phone.page.evaluate(() => isSecureContext)).toBe(false);
    await desktop.writeNote(shared, 'Worth remembering.');
    for (const device of devices) await device.expectPainted([shared]);
    await desktop.status('All saved');

    for (const [index, device] of devices.entries()) {
      await device.setOffline(true);
      await device.highlight(own[index], ['green', 'blue', 'pink'][index]);
      await device.expectPainted([shared, own[index]]);
    }
    for (const [device, key, words] of [
      [desktop, 'Control+Home', 'From the desk: '],
      [phone, 'Control+End', ' Added on the bus.'],
    ] as const) {
      await device.press('Edit', await device.openCard(shared));
      await device.field('Note').press(key);
      await device.field('Note').pressSequentially(words);
      await device.look('editing');
      await device.press('Done');
      await device.status('Offline, 2 unsent');
      await device.card(shared).getByRole('img', { name: 'Only on this device' }).waitFor();
    }

    await stage.server.restart('SIGKILL');
    for (const device of devices) await device.setOffline(false);

    const merged = 'From the desk: Worth remembering. Added on the bus.';
    for (const device of devices) {
      await device.expectPainted(passages);
      await device.openNotes();
      await eventually(async () =>
        expect(await device.card(shared).locator('.note-text').innerText()).toBe(merged),
      );
      await device.status('All saved');
    }
    await desktop.card(shared).getByRole('img', { name: 'On the server' }).waitFor();
    await desktop.look('merged');
    await phone.look('merged');

    const newcomer = await stage.signedIn({ username: 'classmate' });
    await newcomer.read(name, path);
    await newcomer.expectPainted(passages);
    await newcomer.sees(merged);
  }, 240_000);
}

describeWithBrowser('offline merge', () => {
  // The same story, for a checkout with no real archive beside it.
  if (!hasSharedData)
    describe('on a generated archive', () =>
      threeDevicesMerge({
        name: BOOK.name,
        path: 'River',
        passages: ['a natural stream', 'settled beside rivers', 'melting snow', 'wide bends'],
      }));

  describeWithSharedData('on Wikipedia', () =>
    threeDevicesMerge({
      archives: () => [RAY_CHARLES_2023],
      name: 'wikipedia_en_ray_charles_maxi_2023-09',
      path: 'A/Ray_Charles',
      passages: [
        'was an American singer',
        'iconic and influential',
        'Among friends',
        'blinded during childhood',
      ],
    }),
  );
});
