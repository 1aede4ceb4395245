import { describeWithBrowser, PHONE } from '../support/browser';
import { eventually } from '../support/wait';
import { useStage } from './stage';

describeWithBrowser('a first start with no archive', () => {
  const stage = useStage({ archives: () => [], env: { POSTIL_REGISTRATION: '' } });

  test('the printed link makes the admin, whose invitation admits a newcomer to the guide', async () => {
    const admin = await stage.device();
    await admin.goto(await eventually(() => /\/setup#\S+/.exec(stage.server.stdout)![0]));
    await admin.sees('Make the first account');
    await admin.look('setup');
    await admin.fillAccount('teacher', 'Make my account');
    await admin.follow('Groups');
    await admin.sees('Read together');
    await admin.look('groups-empty');
    await admin.press('New group');
    await admin.field('Name').fill('Year 9');
    await admin.press('Make the group');
    await admin.press('Invite people');
    const invitation = await admin.field('Invitation link').inputValue();

    const pupil = await stage.device(PHONE);
    await pupil.goto('/sign-in');
    await pupil.sees('For an account, open a group’s invitation link.');
    await pupil.page.goto(invitation);
    await pupil.button('I am new').waitFor();
    await pupil.look('join');
    await pupil.fillAccount('pupil', 'Make my account');
    await pupil.press('Join as pupil');
    await pupil.articleShown();
    const words = (await pupil.article.locator('p').first().innerText()).split(' ').slice(0, 2).join(' ');
    await pupil.highlight(words);

    await admin.press('Close');
    await admin.follow(/^Read /);
    await admin.articleShown();
    await admin.expectPainted([words]);
    await admin.look('guide');
  });
});
