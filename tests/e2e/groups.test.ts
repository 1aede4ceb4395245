import { readFileSync } from 'node:fs';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { PASSWORD } from '../support/server';
import { eventually } from '../support/wait';
import type { Device } from './device';
import { useStage } from './stage';

async function download(device: Device, button: string) {
  const [file] = await Promise.all([device.page.waitForEvent('download'), device.press(button)]);
  return JSON.parse(readFileSync(await file.path(), 'utf8'));
}

describeWithBrowser('groups', () => {
  const stage = useStage({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });

  async function smallClass() {
    const [owner, member] = [await stage.server.register(), await stage.server.register()];
    const layerId = await stage.server.createGroup(owner, [member], BOOK.work);
    const [teacher, pupil] = [await stage.signedIn(owner), await stage.signedIn(member, PHONE)];
    for (const device of [teacher, pupil]) {
      await device.enterGroup(layerId);
      await device.turnTo(BOOK.name, 'River');
    }
    return { owner, member, layerId, teacher, pupil };
  }

  test('presence, and hiding, restoring and erasing a member’s notes', async () => {
    const { member, layerId, teacher, pupil } = await smallClass();
    await teacher.activate(teacher.page.getByText(`Reading now: ${member.username}`));
    await teacher.sees('is on this page');
    await pupil.writeNote('melting snow', 'off topic');
    await teacher.press('Hide', await teacher.openCard('off topic'));
    await teacher.expectPainted([]);
    await pupil.sees('Hidden by a moderator');
    await teacher.look('hidden');
    await teacher.press('Restore');
    await eventually(async () => expect(await pupil.page.getByText('Hidden by a moderator').count()).toBe(0));

    await teacher.goto(`/groups/${layerId}`);
    await teacher.sees('is reading River');
    await teacher.look('group');
    await teacher.press(`Manage ${member.username}`);
    await teacher.look('member');
    await teacher.press('Erase all their notes');
    await teacher.press('Erase');
    await teacher.sees('Notes erased');
    await teacher.follow('The group’s notes');
    await teacher.sees('Your notebook is empty');
    await pupil.card('off topic').waitFor();

    await teacher.goto(`/groups/${layerId}`);
    await teacher.press(`Manage ${member.username}`);
    await teacher.press('Accept their notes again');
    await teacher.press('Accept');
    await teacher.sees('is reading River');
    await teacher.read(BOOK.name, 'River');
    await teacher.card('off topic').waitFor();

    await teacher.goto('/notebook?view=all');
    await teacher.status('All saved');
    await pupil.writeNote('wide bends', 'while the notebook is open');
    await teacher.card('while the notebook is open').getByText('New', { exact: true }).waitFor();
  });

  test('a refused write stays on the device with its reason, exports, and goes out once it is allowed', async () => {
    const { owner, member, layerId, teacher, pupil } = await smallClass();
    const setRole = (role: string) =>
      stage.server.call('PATCH', `/api/layers/${layerId}/members/${member.id}`, owner, { role });
    await pupil.setOffline(true);
    await pupil.writeNote('melting snow', 'written on the bus');
    await setRole('viewer');
    await pupil.setOffline(false);
    await pupil.status('Not accepted');
    await pupil.sees(/Only on this device\. .*(viewer|read)/i, pupil.card('written on the bus'));

    await teacher.highlight('wide bends');
    await pupil.card('wide bends').waitFor();
    await teacher.expectPainted(['wide bends']);

    await pupil.press('Sync: Not accepted');
    await pupil.look('refused');
    expect(JSON.stringify((await download(pupil, 'Export them')).first.items)).toContain(
      'written on the bus',
    );
    await pupil.press('Close');

    await setRole('editor');
    await teacher.card('written on the bus').waitFor();
    await pupil.status('All saved');
  });

  test('a group with no teacher has a queue of questions too', async () => {
    const { layerId, teacher: owner, pupil: member } = await smallClass();
    await member.select('melting snow');
    await member.press('Question');
    await member.field('Note').fill('Only in spring?');
    await member.press('Done');
    await owner.navigate(`/groups/${layerId}`);
    await owner.follow('1 open question');
    await owner.press('Me too', owner.card('Only in spring?'));
    await owner.sees('2 people are waiting');
    await owner.look('group-questions');
    await member.press('Mark as answered');
    await owner.sees('No open questions');
  });

  test('a removed member is told, and keeps what they wrote', async () => {
    const { member, layerId, teacher, pupil } = await smallClass();
    await pupil.writeNote('melting snow', 'mine to keep');
    await pupil.status('All saved');
    await teacher.goto(`/groups/${layerId}`);
    await teacher.press(`Manage ${member.username}`);
    await teacher.press('Remove from the group');
    await teacher.press('Remove');
    await pupil.press('This page');
    await pupil.button('Writing in Private notes').waitFor();
    await pupil.goto(`/groups/${layerId}`);
    await pupil.sees('You are no longer in this group');
    await pupil.look('group-gone');
    await pupil.follow('The group’s notes');
    await pupil.card('mine to keep').waitFor();
  });

  test('a password reset signs a device out without touching its unsent notes', async () => {
    const user = await stage.server.register();
    const device = await stage.signedIn(user);
    await device.read(BOOK.name, 'River');
    await device.setOffline(true);
    await device.highlight('melting snow');
    const admin = await stage.signedIn({ username: 'admin' });
    await admin.follow('admin');
    await admin.press('Reset password', admin.page.getByRole('listitem').filter({ hasText: user.username }));
    await admin.field('New password').fill(PASSWORD);
    await admin.press('Reset it');
    await admin.sees('is signed out everywhere');
    await admin.look('account');

    await device.setOffline(false);
    await device.sees('You were signed out');
    await device.expectPainted([]);
    await device.follow('Sign in again');
    await device.fillAccount(user.username, 'Sign in');
    await device.status('All saved');

    await device.follow(user.username);
    expect((await download(device, 'Export everything')).total).toBe(1);
    await device.press('Delete my account');
    await device.field('Password').fill(PASSWORD);
    await device.press('Delete for good');
    await device.button('Sign in').waitFor();
    await expect(stage.server.login(user.username)).rejects.toThrow('401');
  });
});
