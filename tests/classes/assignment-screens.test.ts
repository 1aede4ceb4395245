import { readFileSync } from 'node:fs';
import { TEXTBOOK, targetsOn, writeNotes } from '../e2e/class/seed-class';
import { useStage } from '../e2e/stage';
import { describeWithBrowser, PHONE } from '../support/browser';
import { PASSWORD } from '../support/server';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import { query } from '../support/sql';
import { eventually } from '../support/wait';
import { assignPage } from './steps';

const DAY = 86_400_000;

describeWithSharedData('assignments', () =>
  describeWithBrowser('on screen', () => {
    const stage = useStage({
      archives: () => [sharedPath('textbooks', `${TEXTBOOK.archive}.zim`)],
      env: { POSTIL_ADMIN_PASSWORD: PASSWORD },
    });

    test('a chapter is read and handed in offline, on a device whose clock is months wrong, and then marked', async () => {
      const { server } = stage;
      const [admin, ada, ben] = [
        await server.login('admin'),
        await server.register('ada'),
        await server.register('ben'),
      ];
      const { id, layers } = await server.call('POST', '/api/classes', admin, {
        name: 'Year 11',
        work: TEXTBOOK.work,
        readingList: [],
      });
      const route = `/api/classes/${id}`;
      await server.call(
        'POST',
        `${route}/roster`,
        admin,
        Buffer.from('Name,Username\nAda Obi,ada\nBen Roy,ben'),
      );
      const onPage = await targetsOn(TEXTBOOK.busyPage);
      await writeNotes(server, layers[0].id, ben, [{ kind: 'page-note', target: onPage(), note: 'By Ben' }]);

      const teacher = await stage.signedIn(admin);
      await teacher.navigate(`/classes/${id}`);
      await assignPage(teacher, TEXTBOOK.busyTitle, async () => {
        await teacher.field('Chapter or section').selectOption({ label: '4: Graph Theory' });
        await teacher.field('Prompt').fill('Mark one step that you doubt.');
        await teacher.field('Due').fill(new Date(Date.now() + 2 * DAY).toISOString().slice(0, 16));
        await teacher.field('Notes to make').fill('1');
      });
      const [chapter] = (await server.call('GET', route, admin)).assignments;
      const second = { work: TEXTBOOK.work, path: 'index/page_13216', title: 'Once more' };
      await server.call('POST', `${route}/assignments`, admin, second);
      const adaIn = async ({ id }: { id: string }) =>
        (await server.call('GET', `${route}/assignments/${id}/report`, admin)).learners[0];

      const learner = await stage.device(PHONE);
      await learner.page.clock.setSystemTime(Date.now() + 200 * DAY);
      await learner.signIn(ada.username);
      await learner.read(TEXTBOOK.archive, TEXTBOOK.busyPage);
      await learner.button('Start').waitFor();
      await learner.navigate(`/classes/${id}`);
      await learner.sees(/so they open offline/);
      await learner.sees(/^Due /);
      expect(await adaIn(chapter)).toMatchObject({ opened: false });

      await learner.setOffline(true);
      await learner.follow(/^4: Graph Theory/);
      const band = learner.page.getByRole('region', { name: 'Assignment' });
      await learner.sees('Mark one step that you doubt.', band);
      await learner.press('Hand in');
      await learner.press('Keep working');
      await learner.turnTo(TEXTBOOK.archive, chapter.paths.at(-1));
      await learner.turnTo(TEXTBOOK.archive, TEXTBOOK.busyPage);
      await learner.highlight('without any edges crossing');
      await learner.sees(/^1 note/, band);
      await learner.press('Hand in');
      await learner.sees('Handed in, not sent yet', band);
      await learner.press('Next assignment');
      await learner.press('Hand in');
      await learner.press(/^Once more/, band);
      await learner.press('Take back');

      // Three days pass, for the device and for the server.
      await learner.page.clock.setSystemTime(Date.now() + 203 * DAY);
      await query(
        server.postgres.url,
        `UPDATE assignments SET due = due - interval '3 days', created_at = created_at - interval '3 days'`,
      );
      await learner.setOffline(false);
      await eventually(async () =>
        expect(await adaIn(chapter)).toMatchObject({ notes: 1, handedIn: true, late: false }),
      );

      await teacher.follow('Progress');
      const rows = teacher.page.getByRole('rowheader');
      await teacher.press('4: Graph Theory');
      await eventually(async () => expect(await rows.allInnerTexts()).toEqual(['Ben Roy', 'Ada Obi']));
      await teacher.field('Assignment').selectOption(chapter.id);
      await teacher.sees(/^Arrived /);
      await teacher.follow('Ada Obi');
      await teacher.articleShown('without any edges crossing');
      await teacher.field('Mark').fill('9/10');
      await teacher.page.getByLabel(/^Feedback/).fill('A good doubt.');
      await teacher.press('Save and next');
      await eventually(() => expect(teacher.page.url()).toMatch(new RegExp(`mark=.*person=${ben.id}`)));
      expect(await teacher.field('Mark').inputValue()).toBe('');
      await teacher.press('Stop giving marks');
      const [file] = await Promise.all([teacher.page.waitForEvent('download'), teacher.press('Save as CSV')]);
      expect(readFileSync(await file.path(), 'utf8')).toContain('"9/10","A good doubt."');

      await learner.navigate(`/classes/${id}`);
      await learner.sees('A good doubt.');
      await learner.sees(/^Opened/);
    });
  }),
);
