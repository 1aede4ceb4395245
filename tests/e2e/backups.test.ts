import { mkdirSync, readdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { verifyBackup } from '../../libs/server/platform/src/backup/restore';
import { lookAtEveryWidth } from '../device/steps';
import { WITH_ADMIN } from '../mirror/admin';
import { temporaryFolder } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { PASSWORD } from '../support/server';
import { useStage } from './stage';

describeWithBrowser('backups', () => {
  const stick = join(temporaryFolder(), 'stick');
  const stage = useStage({ archives: () => [], env: WITH_ADMIN });

  test('an admin makes one, downloads it, chooses a stick, and is told when that is out', async () => {
    mkdirSync(stick);
    const admin = await stage.signedIn({ username: 'admin' }, PHONE);
    await admin.follow('Admin');
    await admin.follow('See the backups');
    await admin.button('Back up now').waitFor();
    await admin.look('backups-none');
    await admin.press('Back up now');
    await admin.sees('The last backup was made and checked on');

    await admin.press('Download');
    await admin.field('Your password').fill('not it');
    await admin.press('Download', admin.dialog);
    await admin.dialog
      .getByRole('alert')
      .getByText(/password/)
      .waitFor();
    await admin.look('backups-password');
    await admin.field('Your password').fill(PASSWORD);
    const [saved] = await Promise.all([
      admin.page.waitForEvent('download'),
      admin.press('Download', admin.dialog),
    ]);
    expect((await verifyBackup(await saved.path())).tables.length).toBeGreaterThan(10);

    await admin.press('Settings');
    await admin.field('Folder on the server').fill(`${stick}-absent`);
    await admin.press('Save');
    await admin.sees('The server has no folder');
    await admin.look('backups-settings');
    await admin.field('Folder on the server').fill(stick);
    await admin.press('Save');
    await admin.page.getByRole('listitem').filter({ hasText: stick }).waitFor();
    expect(readdirSync(join(stick, 'postil-backups'))).toHaveLength(1);
    await admin.look('backups-stick');

    renameSync(stick, `${stick}-out`);
    await admin.press('Back up now');
    await admin.sees(/is missing.* went to Postil’s data folder instead/);
    await lookAtEveryWidth(admin, 'backups-out');
    await admin.press('Settings');
    await admin.field('How many to keep').fill('3');
    await admin.press('Save');
    await admin.sees('The newest 3 are kept');

    mkdirSync(stick);
    await admin.press('Set up this folder again');
    await admin.page.getByText('is missing').waitFor({ state: 'detached' });
    expect(readdirSync(join(stick, 'postil-backups'))).toHaveLength(1);
  });
});
