import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { useStage } from './stage';

describeWithBrowser('tokens and removal', () => {
  const stage = useStage();

  test('a member makes and revokes a token, and the owner removes a hidden note for good', async () => {
    const { server } = stage;
    const [owner, member] = [await server.register(), await server.register()];
    const layerId = await server.createGroup(owner, [member], BOOK.work);
    const [teacher, pupil] = [await stage.signedIn(owner), await stage.signedIn(member, PHONE)];
    await pupil.goto('/account');
    await pupil.press('New token');
    await pupil.field('What is it for?').fill('Flash cards');
    await pupil.dialog.getByLabel('Access').selectOption('write');
    await pupil.press('Make the token');
    const as = { token: await pupil.field('Flash cards').inputValue() };
    await pupil.press('Copy the token');
    await pupil.sees('Copied');
    await pupil.look('token-made');
    await pupil.press('Done');
    const selector = { type: 'TextQuoteSelector', exact: 'melting snow' };
    const body = { bodyValue: 'off topic', target: { source: `zim://${BOOK.work}/River`, selector } };
    await server.call('POST', `/api/layers/${layerId}/annotations/`, as, body);
    await pupil.reload();
    await pupil.sees('last used');
    await pupil.page.getByText('last used').scrollIntoViewIfNeeded();
    await pupil.look('tokens');
    await pupil.press('Revoke');
    await pupil.press('Revoke', pupil.dialog);
    await eventually(async () =>
      expect((await server.request('GET', '/api/notes', { as })).status).toBe(401),
    );

    for (const device of [teacher, pupil]) {
      await device.enterGroup(layerId);
      await device.turnTo(BOOK.name, 'River');
    }
    await pupil.expectPainted(['melting snow']);
    await teacher.press('Hide', await teacher.openCard('off topic'));
    await teacher.press('Remove for good');
    await teacher.look('remove-for-good');
    await teacher.press('Remove for good', teacher.dialog);
    await teacher.sees('The note was removed.');
    for (const device of [teacher, pupil])
      await eventually(async () => expect(await device.card('off topic').count()).toBe(0));
    await pupil.expectPainted([]);
    await server.call('POST', '/api/auth/tokens', owner, { name: 'Nightly backup' });
    await teacher.goto('/account');
    await teacher.sees('never used');
    await teacher.look('tokens-wide');
  });
});
