import iconv from 'iconv-lite';
import { followInArticle, PACK_NAME, takePack } from '../device/steps';
import type { Device } from '../e2e/device';
import { useStage } from '../e2e/stage';
import { BOOK } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { PASSWORD } from '../support/server';
import { assignPage } from './steps';

describeWithBrowser('classes and search, on screen', () => {
  const stage = useStage({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });

  test('a teacher makes a class and its cards, a learner reads offline, and the teacher sees the notes', async () => {
    const teacher = await stage.signedIn({ username: 'admin' });
    await teacher.follow('Classes');
    await teacher.press('New class');
    await teacher.field('Name', teacher.dialog).fill('Year 7');
    await teacher.press('Make the class');

    const roster =
      'Klasa 7\r\n\r\nNAME;Notes\r\nŁukasz Wiśniewski;\r\nMałgorzata Zając;\r\nłukasz wiśniewski;\r\n';
    await teacher.page.getByLabel('Choose an Excel or CSV file').setInputFiles({
      name: 'class.csv',
      mimeType: 'text/csv',
      buffer: iconv.encode(roster, 'windows-1250'),
    });
    await teacher.sees('This differs only in capital letters from “Łukasz Wiśniewski” in row 4.');
    await teacher.look('class-preview');
    await teacher.press('Import 2 people');
    const cards = teacher.page.getByRole('region', { name: 'Sign-in cards' });
    await teacher.sees('lukasz.wisniewski', cards);
    await teacher.look('class-cards');
    const [username, password] = await cards
      .getByRole('listitem')
      .first()
      .getByRole('definition')
      .allInnerTexts();
    await teacher.page.emulateMedia({ media: 'print' });
    expect(await teacher.page.getByRole('heading').allInnerTexts()).toEqual([
      'Łukasz Wiśniewski',
      'Małgorzata Zając',
    ]);
    await teacher.look('class-print');
    await teacher.page.emulateMedia({ media: 'screen' });
    await teacher.press('Done');
    await teacher.sees('3 people');
    await teacher.look('class-people');

    await teacher.press('Add a teacher');
    await teacher.field('Username', teacher.dialog).fill('ms.smiht');
    await teacher.press('Add', teacher.dialog);
    await teacher.sees('There is no account named ms.smiht.', teacher.dialog);
    await teacher.look('class-teacher-typo');
    await teacher.page.keyboard.press('Escape');
    const accounts = await stage.server.call('GET', '/api/admin/users', await stage.server.login('admin'));
    expect(accounts).toHaveLength(3);

    await teacher.follow('Assignments');
    await assignPage(teacher, 'Estuary');
    await teacher.look('class-reading');

    const learner = await stage.device(PHONE);
    await learner.signInByCard(username!, password!);
    await learner.follow(/Year 7/);
    await learner.sees(/so they open offline/);
    await learner.look('class-learner');
    await learner.setOffline(true);
    await learner.follow(/Estuary/);
    await learner.articleShown('the tide mixes');
    await learner.highlight('salt water');
    await learner.setOffline(false);

    await teacher.follow('Notes');
    await teacher.sees('in 1 article');
    await teacher.page.getByText('Łukasz Wiśniewski').click();
    await teacher.sees('salt water');
    await teacher.sees('No notes yet');
    await teacher.look('class-notes');
    await teacher.press('By article');
    expect(await teacher.page.locator('summary').innerText()).toMatch(/Estuary\s+by 1 person/);
  });

  test('a teacher corrects the columns of a list, and sees who is skipped', async () => {
    const { server } = stage;
    const admin = await server.login('admin');
    const { id } = await server.call('POST', '/api/classes', admin, { name: 'Year 9', work: BOOK.work });
    const teacher = await stage.signedIn({ username: 'admin' }, PHONE);
    const choose = (label: string, option: string) =>
      teacher.page.getByLabel(label, { exact: true }).selectOption({ label: option });
    await teacher.goto(`/classes/${id}/people`);
    await teacher.page.getByLabel('Choose an Excel or CSV file').setInputFiles({
      name: 'luokka.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from(
        'Etunimi;Sukunimi;Tunnus;Tila\nAino;Virta;avirta;active\nEero;Koski;ekoski;active\nOnni;Aho;oaho;withdrawn',
      ),
    });
    await teacher.sees('It is not clear which column holds the names. Choose it below.');
    await teacher.look('class-columns-unclear');
    await choose('Headings', 'Row 1');
    await choose('Full name', 'Etunimi · Aino');
    await choose('First name', 'Etunimi · Aino');
    await choose('Last name', 'Sukunimi · Virta');
    await choose('Username', 'Tunnus · avirta');
    await choose('Status, to skip those who have left', 'Tila · active');
    await teacher.sees('Onni Aho', teacher.page.getByRole('region', { name: 'Skipped rows' }));
    await teacher.look('class-columns');
    await teacher.press('Import 2 people');
    await teacher.sees('ekoski', teacher.page.getByRole('region', { name: 'Sign-in cards' }));
    const roster = await server.fetch('GET', `/api/classes/${id}/roster`, { as: admin });
    expect(await roster.text()).toMatch(
      /"Aino Virta","avirta","learner"\s+"Eero Koski","ekoski","learner"\s*$/,
    );
  });

  test('a listed article opens offline in a pack that left it out, and in the edition that the class has pinned', async () => {
    const { server } = stage;
    const admin = await server.login('admin');
    const { id, layers } = await server.call('POST', '/api/classes', admin, {
      name: 'Year 8',
      work: BOOK.work,
      readingList: [{ path: 'Estuary' }],
    });
    const { username } = await server.register();
    await server.call(
      'POST',
      `/api/classes/${id}/roster`,
      admin,
      Buffer.from(`name,username\nAda,${username}\n`),
    );
    async function readOffline(learner: Device, archive: string) {
      await learner.goto(`/classes/${id}`);
      await learner.sees(/so they open offline/);
      await learner.setOffline(true);
      await learner.follow(/Estuary/);
      await learner.articleShown('the tide mixes');
      expect(learner.page.url()).toContain(`/read/${archive}/`);
      await learner.setOffline(false);
    }

    const learner = await stage.signedIn({ username }, PHONE);
    await learner.goto(`/plan?archive=${BOOK.name}`);
    await takePack(learner, 'Delta', 0);
    await readOffline(learner, PACK_NAME);

    await server.call('PUT', `/api/layers/${layers[0].id}/pin`, admin, { archive: BOOK.name });
    await learner.goto('/storage');
    await learner.press('Clear');
    await readOffline(learner, BOOK.name);

    await learner.read(BOOK.name, 'River');
    await learner.setOffline(true);
    await followInArticle(learner, 'delta');
    await learner.follow('Open the copy on this device');
    await learner.articleShown('low land');
  });

  test('the text is searched from the library and the reader, and a Kiwix viewer link opens the reader', async () => {
    const phone = await stage.device(PHONE);
    await phone.goto('/');
    await phone.follow('Search');
    await phone.field('Words to find').fill('WATER');
    await phone.field('Words to find').press('Enter');
    await phone.sees('3 results');
    await phone.look('search');
    await phone.follow(/^Estuary/);
    await phone.articleShown('the tide mixes');

    await phone.goto(`/viewer#${BOOK.work}/A/Delta.html`);
    await phone.articleShown('low land');
    const titles = phone.page.getByRole('combobox', { name: `Search ${BOOK.title}` });
    await titles.fill('melting snow');
    await titles.press('Enter');
    await phone.sees('1 result');
    expect(await phone.page.locator('mark').allInnerTexts()).toEqual(['melting', 'snow']);
  });
});
