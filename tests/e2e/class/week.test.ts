import { readFileSync } from 'node:fs';
import { assignPage } from '../../classes/steps';
import { describeWithBrowser, PHONE } from '../../support/browser';
import { describeWithSharedData } from '../../support/shared-data';
import { query } from '../../support/sql';
import { eventually } from '../../support/wait';
import { useStage } from '../stage';
import { CLASS_STAGE, seedClass, TEXTBOOK } from './seed-class';

const DAY = 86_400_000;
const PASSAGE = 'without any edges crossing';
const QUESTION = 'May two edges touch and not cross?';

describeWithSharedData('a week of a class', () =>
  describeWithBrowser('on screen', () => {
    const stage = useStage(CLASS_STAGE);

    test('a learner whose clock is months wrong is offline across the due date, and is answered and marked', async () => {
      const { server } = stage;
      const school = await seedClass(server);
      const pupil = school.learners.at(-1)!;
      const route = `/api/classes/${school.classId}`;
      const asTeacher = (path: string) => server.call('GET', route + path, school.teacher);
      const resultIn = async ({ id }) =>
        (await asTeacher(`/assignments/${id}/report`)).learners.find((each) => each.id === pupil.id);

      // Monday: the teacher sets a chapter.
      const teacher = await stage.signedIn(school.teacher);
      await teacher.follow('Discrete Mathematics 11B');
      await assignPage(teacher, TEXTBOOK.busyTitle, async () => {
        await teacher.field('Chapter or section').selectOption({ label: '4: Graph Theory' });
        await teacher.field('Prompt').fill('Mark one step that you doubt.');
        await teacher.field('Due').fill(new Date(Date.now() + 2 * DAY).toISOString().slice(0, 16));
        await teacher.field('Notes to make').fill('1');
      });
      const [section, chapter] = (await asTeacher('')).assignments;

      const learner = await stage.device(PHONE);
      await learner.page.clock.setSystemTime(Date.now() + 200 * DAY);
      await learner.signIn(pupil.username);
      const toDo = learner.page.getByRole('region', { name: 'To do' });
      await learner.sees(/^Due /, toDo);
      expect(await toDo.getByRole('listitem').first().innerText()).toMatch(/^4: Graph Theory/);
      await learner.look('week-home');
      await learner.follow('Inbox, 2 unread');
      await learner.sees('Grace Okafor set an assignment');
      await learner.read(TEXTBOOK.archive, TEXTBOOK.busyPage);
      await learner.button('Start').waitFor();
      await learner.navigate(`/classes/${school.classId}`);
      await learner.sees(/so they open offline/);
      expect(await resultIn(chapter)).toMatchObject({ opened: false });

      // Tuesday, at home: she reads, asks and hands in.
      await learner.setOffline(true);
      await learner.follow('Inbox, 2 unread');
      await learner.press('Mark all as read');
      await learner.follow('Home');
      await learner.follow(/^4: Graph Theory/, toDo);
      const band = learner.page.getByRole('region', { name: 'Assignment' });
      await learner.sees('Mark one step that you doubt.', band);
      await learner.press('Hand in');
      await learner.press('Keep working');
      await learner.turnTo(TEXTBOOK.archive, chapter.paths.at(-1));
      await learner.turnTo(TEXTBOOK.archive, TEXTBOOK.busyPage);
      await learner.select(PASSAGE);
      await learner.press('Note');
      await learner.field('Note').pressSequentially(`${QUESTION} @okaf`);
      await learner.look('week-mention');
      await learner.activate(learner.page.getByRole('option', { name: /^Grace Okafor/ }));
      expect(await learner.field('Note').inputValue()).toBe(`${QUESTION} @${school.teacher.username} `);
      await learner.field('This is a question').check();
      await learner.press('Done');
      await learner.press('Close the notes');
      await learner.sees(/^1 note/, band);
      await learner.press('Hand in');
      await learner.sees('Handed in, not sent yet', band);
      await learner.press('Next assignment');
      await learner.press('Hand in');
      await learner.press(new RegExp(`^${section.title}`), band);
      await learner.press('Take back');

      // Friday: three days have passed, for the device and for the server.
      await learner.page.clock.setSystemTime(Date.now() + 203 * DAY);
      await query(
        server.postgres.url,
        `UPDATE assignments SET due = due - interval '3 days', created_at = created_at - interval '3 days'`,
      );
      await learner.navigate('/');
      await learner.setOffline(false);
      await eventually(async () =>
        expect(await resultIn(chapter)).toMatchObject({ notes: 1, handedIn: true, late: false }),
      );
      await eventually(async () => expect((await server.call('GET', '/api/inbox', pupil)).unread).toBe(0));
      expect(await query(server.postgres.url, 'SELECT FROM inbox_reads')).toHaveLength(2);
      expect(await resultIn(section)).toMatchObject({ opened: true, handedIn: false });

      // The teacher hears of the question, and answers it from the queue.
      await teacher.follow(/^Inbox/);
      await teacher.sees(`${pupil.name} mentioned you`);
      await teacher.look('week-inbox');
      await teacher.follow('Home');
      await teacher.look('week-home');
      await teacher.follow(/^\d+ open questions$/);
      const passages = teacher.page.locator('.asked-passage');
      await teacher.sees('12 people are waiting', passages.first());
      await teacher.look('week-questions');
      const question = teacher.card(QUESTION);
      await teacher
        .field('Reply', question)
        .pressSequentially(`In $K_5$? Only at a vertex, @${pupil.username.slice(0, -1)}`);
      await teacher.page.keyboard.press('Enter');
      await teacher.press('Send', question);
      await teacher.press('Mark as answered', question);
      await question.waitFor({ state: 'detached' });
      await teacher.press(/^Answered/);
      await teacher.sees(`Only at a vertex, @${pupil.username}`, question);

      await teacher.navigate(`/read/${TEXTBOOK.archive}/${chapter.paths.at(-1)}?assignment=${chapter.id}`);
      await teacher.sees(/1 of 30 handed in/);
      await teacher.navigate(`/classes/${school.classId}/progress`);
      const rows = teacher.page.getByRole('rowheader');
      await teacher.press('4: Graph Theory');
      await eventually(async () => expect((await rows.allInnerTexts()).at(-1)).toBe(pupil.name));
      await teacher.field('Assignment').selectOption(chapter.id);
      await teacher.sees(/^Arrived /);
      await teacher.follow(pupil.name);
      await teacher.articleShown(PASSAGE);
      await teacher.field('Mark').fill('9/10');
      await teacher.page.getByLabel(/^Feedback/).fill('A good doubt.');
      await teacher.press('Save and next');
      await eventually(() => expect(teacher.page.url()).toMatch(new RegExp(`mark=.*person=(?!${pupil.id})`)));
      expect(await teacher.field('Mark').inputValue()).toBe('');
      await teacher.press('Stop giving marks');
      const [file] = await Promise.all([teacher.page.waitForEvent('download'), teacher.press('Save as CSV')]);
      expect(readFileSync(await file.path(), 'utf8')).toContain('"9/10","A good doubt."');

      // She is told of both, and nobody else of the mark.
      await learner.reload();
      const news = learner.page.getByRole('region', { name: 'New for you' });
      await learner.sees('A good doubt.', news);
      await learner.look('week-replies');
      await learner.follow('Inbox, 2 unread');
      await learner.sees(QUESTION, learner.page.getByRole('listitem').filter({ hasText: 'replied to you' }));
      await learner.look('week-inbox');
      // Its words open it too, though words with a formula are drawn above the link.
      const formula = learner.page.locator('.inbox-item math');
      const { x, y, width, height } = (await formula.boundingBox())!;
      await learner.page.mouse.click(x + width / 2, y + height / 2);
      await learner.sees('Answered', learner.card('Only at a vertex'));
      await eventually(async () => expect((await server.call('GET', '/api/inbox', pupil)).unread).toBe(1));

      // She makes a card of the answer, and Home asks her to revise it.
      await learner.setOffline(true);
      await learner.press('Make a card', learner.card(QUESTION));
      await learner.field('Answer').fill('Only at a vertex.');
      await learner.press('Save the card');
      await learner.navigate('/');
      await learner.follow('Revise 1 card');
      await learner.follow('Revise');
      await learner.press('Show the answer');
      await learner.press(/^Easy/);
      await learner.sees('Done for today');
      for (const path of ['/api/inbox', '/api/classes'])
        expect(JSON.stringify(await server.call('GET', path, school.learners[0]))).not.toContain(
          'A good doubt.',
        );
    });
  }),
);
