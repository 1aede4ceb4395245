import { makePdf, textAt } from '../../libs/documents/src/pdf/testing/make-pdf';
import { storedPieces } from '../device/steps';
import { useStage } from '../e2e/stage';
import type { Device } from '../e2e/device';
import { BOOK, picture } from '../support/archives';
import { PHONE } from '../support/browser';
import { PASSWORD } from '../support/server';
import { eventually } from '../support/wait';

const stage = useStage({ env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });

const file = (name: string, content: string | Uint8Array) => ({
  name,
  mimeType: '',
  buffer: Buffer.from(content),
});
async function open(device: Device, ...files: ReturnType<typeof file>[]) {
  await device.navigate('/');
  const [chooser] = await Promise.all([device.page.waitForEvent('filechooser'), device.press('Open a file')]);
  await chooser.setFiles(files);
}
const cards = (device: Device, shelf: string) =>
  device.page.getByRole('region', { name: shelf }).locator('h4');

test('a guest on plain HTTP opens files with no server, and they stay in the library', async () => {
  const phone = await stage.device(PHONE);
  await phone.goto('/');
  await phone.setOffline(true);
  const page = (words: string) =>
    file(
      'tides.md',
      `# Tides\n\n${words} The moon pulls with $F=ma$.\n\n![Moon](img/moon.png)\n\n| Tide | Height |\n|---|---|\n| Neap | low |\n\n[Next](waves.html)`,
    );
  const others = [
    file('moon.png', picture(60, 40)),
    file('waves.html', '<title>Waves</title><p>Wind makes waves.'),
  ];
  await open(phone, page('A frist try.'), ...others);
  await phone.sees(/2 archives added.*everyone on this device/);
  await phone.look('own-files-library');
  await phone.follow('Tides');
  await phone.articleShown('A frist try.');
  await eventually(async () =>
    expect(await phone.article.locator('img').evaluate((image: HTMLImageElement) => image.naturalWidth)).toBe(
      60,
    ),
  );
  await phone.highlight('The moon pulls');
  await phone.look('own-files-markdown');
  await phone.activate(phone.article.getByRole('link', { name: 'Next' }));
  await phone.articleShown('Wind makes waves.');

  await open(phone, { ...page('A first try, corrected.'), name: 'tides (1).md' });
  await phone.articleShown('corrected');
  await phone.expectPainted(['The moon pulls']);

  // This edition came without its picture, which the page now tries again.
  await phone.setOffline(false);
  await open(
    phone,
    file('sheet.pdf', makePdf({ title: 'Sheet', pages: [textAt(72, 700, 'Spring tides.')] })),
  );
  await phone.page.waitForURL('**/read/sheet/**');
  await phone.goto('/');
  await eventually(async () =>
    expect(await cards(phone, 'On this device').allTextContents()).toEqual(['Sheet', 'Tides', 'Waves']),
  );
  await open(phone, file('essay.docx', 'words'));
  await phone.sees('essay.docx is not a ZIM, PDF, EPUB, HTML, Markdown or video file.');
});

test('a class marks a handout together, offline too; a correction keeps the notes; one who leaves loses it', async () => {
  const { server } = stage;
  const [admin, user] = await Promise.all([server.login('admin'), server.register('teacher')]);
  await server.call('PUT', '/api/admin/teachers/teacher', admin);
  const { id } = await server.call('POST', '/api/classes', user, { name: 'Year 7', work: BOOK.work });
  await server.call(
    'POST',
    `/api/classes/${id}/roster`,
    user,
    Buffer.from(`Username,Password\nlearner,${PASSWORD}`),
  );
  const [teacher, learner] = await Promise.all([
    stage.signedIn(user),
    stage.signedIn({ username: 'learner' }, PHONE),
  ]);
  const handouts = (device: Device) => device.page.getByRole('region', { name: 'Handouts' });

  await teacher.navigate(`/classes/${id}`);
  await teacher.press('Add a handout');
  await teacher
    .field('File')
    .setInputFiles([
      file(
        'tides.md',
        '# Tides\n\nTwice a day the sea rises along teh coast, because the moon pulls the water.\n\n![](moon.png) ![](sun.png)',
      ),
      file('moon.png', picture(60, 40)),
    ]);
  await teacher.look('handout-add');
  await teacher.press('Add it');
  await teacher.sees(/pictures or styles of the handout are missing, such as sun\.png/);
  await teacher.sees('Tides', teacher.page.getByRole('list', { name: 'Assignments' }));
  await teacher.look('handout-class');

  await learner.navigate(`/classes/${id}`);
  await learner.sees('on this device', handouts(learner).getByRole('link'));
  await learner.look('handout-class');
  await learner.setOffline(true);
  await learner.follow(/^Tides/, handouts(learner));
  await learner.articleShown('Twice a day');
  await learner.writeNote('the moon pulls the water', 'Why twice?');
  await learner.setOffline(false);
  await learner.status('All saved');

  await teacher.press('Correct Tides');
  await teacher
    .field('File')
    .setInputFiles(
      file(
        'final.html',
        '<h1>Tides</h1><p>New first words.<p>Twice a day the sea rises along the coast, because the moon pulls the water.',
      ),
    );
  await teacher.press('Replace the file');
  await teacher.follow(/^Tides.*edition 2/, handouts(teacher));
  await teacher.articleShown('New first words.');
  await eventually(async () =>
    expect(await teacher.painted(/^postil-/)).toContain('the moon pulls the water'),
  );
  await teacher.openCard('Why twice?');
  await teacher.look('handout-read');

  await learner.navigate('/');
  await learner.page.getByRole('heading', { name: 'Library' }).waitFor();
  await learner.follow('Tides', handouts(learner));
  await learner.articleShown('New first words.');
  const address = new URL(learner.page.url()).pathname;

  // The next person on the teacher's device.
  await teacher.navigate('/');
  const continued = teacher.page.getByRole('region', { name: 'Continue reading' });
  await eventually(async () => expect(await continued.getByRole('link').count()).toBe(1));
  await teacher.look('handout-library');
  await teacher.page.evaluate(async () => {
    await fetch('/api/auth/logout', { method: 'POST' });
    localStorage.removeItem(Object.keys(localStorage).find((key) => key.endsWith(':account'))!);
  });
  await teacher.goto(address);
  await teacher.sees('This archive is not in the library');
  await teacher.navigate('/');
  await teacher.sees(BOOK.title);
  expect(await teacher.page.locator('body').textContent()).not.toContain('Tides');

  const member = (await server.call('GET', `/api/classes/${id}/members`, user)).find(
    ({ role }: any) => role === 'learner',
  );
  await server.call('DELETE', `/api/classes/${id}/members/${member.id}`, user);
  await learner.sees('This archive is not in the library');
  await eventually(async () => expect(await storedPieces(learner)).toBe(0));
});
