import { assignPage } from '../classes/steps';
import { writeEdition } from '../mirror/publisher';
import { BOOK, temporaryFolder, writeBook } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { startServer, type TestServer } from '../support/server';
import { eventually } from '../support/wait';
import { useStage } from './stage';

describeWithBrowser('a school with nothing yet', () => {
  const shelf = temporaryFolder();
  const stage = useStage({ archives: () => [], env: { POSTIL_REGISTRATION: '' } });
  let town: TestServer;

  beforeAll(async () => {
    await writeBook(shelf);
    await writeEdition(shelf, 'poemes_fr_2025-01', { metadata: { Title: 'Poèmes', Language: 'fra' } });
    town = await startServer({ args: [shelf], role: 'api' });
  });
  afterAll(() => town?.stop());

  test('goes from an empty server to a class annotating a downloaded textbook', async () => {
    const teacher = await stage.device();
    await teacher.goto(await eventually(() => /\/setup#\S+/.exec(stage.server.stdout)![0]));
    await teacher.fillAccount('teacher', 'Make my account');
    await teacher.follow('Admin');
    await teacher.follow('Find archives');
    await teacher.press('Add a catalogue');
    await teacher.field('Address').fill(town.url);
    await teacher.press('Add and browse');
    await teacher.sees('Poèmes');
    await teacher.page.getByRole('checkbox', { name: BOOK.title }).check();
    await teacher.look('school-catalogue');
    await teacher.field('Language', teacher.page.getByRole('search')).selectOption('eng');
    await teacher.page.getByText('Poèmes').waitFor({ state: 'detached' });
    await teacher.press('Download…');
    await teacher.sees('Space left');
    await teacher.press('Download 1 archive');
    await teacher.sees('In the library', teacher.page.getByRole('list', { name: 'Queue' }));
    // From here on, the school has only its own copy.
    await town.kill('SIGTERM');

    await teacher.follow('Overview');
    await teacher.sees('1 archive');
    await teacher.follow('Classes', teacher.page.getByRole('region', { name: 'People' }));
    await teacher.press('New class');
    await teacher.field('Name', teacher.dialog).fill('Year 7');
    await teacher.press('Make the class');
    await teacher.page.getByLabel('Choose an Excel or CSV file').setInputFiles({
      name: 'class.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from('Name\nLearner One\nLearner Two\n'),
    });
    await teacher.press('Import 2 people');
    const cards = teacher.page.getByRole('region', { name: 'Sign-in cards' }).getByRole('listitem');
    await cards.nth(1).waitFor();
    const signIns = await Promise.all(
      [0, 1].map((i) => cards.nth(i).getByRole('definition').allInnerTexts()),
    );
    await teacher.press('Done');
    await teacher.follow('Assignments');
    await assignPage(teacher, 'Delta');

    const passages = ['low land', 'thin layer'];
    const learners = [];
    for (const [i, [username, password]] of signIns.entries()) {
      const learner = await stage.device(PHONE);
      await learner.signInByCard(username!, password!);
      await learner.follow(/Year 7/);
      await learner.follow(/Delta/);
      await learner.articleShown(passages[i]);
      await learner.highlight(passages[i]!);
      learners.push(learner);
    }
    await teacher.follow(/^Delta/);
    await teacher.articleShown('low land');
    for (const device of [teacher, ...learners]) await device.expectPainted(passages);
  }, 240_000);
});
