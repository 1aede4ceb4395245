import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { assignPage } from '../classes/steps';
import { Device } from '../e2e/device';
import { startPublisher } from '../mirror/publisher';
import { launchBrowser, PHONE } from '../support/browser';
import { runPostil } from '../support/programs';
import { PASSWORD, startServer } from '../support/server';
import { eventually } from '../support/wait';

// Follows the guides' steps with a class, and saves what the screens show. It runs from the checkout's root.

const PICTURES = 'docs/pictures';
const TEXTS = 'tests/screenshots/texts';
const WORK = 'rivers_en_all';
const LEARNERS = Array.from({ length: 6 }, (_, index) => `Learner ${index + 1},learner${index + 1}`);

/** What the second learner and those after write: the page, the passage and the note. */
const NOTES = [
  ['How a river flows', 'ends at its mouth', 'So the mouth is the end, not the start!'],
  ['How a river flows', 'cuts a narrow valley', 'Like the valley behind our school.'],
  ['Floods', 'makes the soil rich', 'This is why the fields by the river grow more.'],
  ['Floods', 'Heavy rain', 'It happened here last year.'],
];

const PROMPTS = [
  ['How a river flows', 'Mark something that you have seen in a river near us.'],
  ['Floods', 'Can a flood do any good? Mark the sentence that says so.'],
];
const WEEK_MS = 7 * 86_400_000;

const CATALOGUE = [
  ['biology_en_all_2026-09', 'Biology for Schools', 'eng', 9e6],
  ['farming_en_all_2026-07', 'Farming Handbook', 'eng', 4e6],
  ['geometrie_fr_all_2026-10', 'Géométrie', 'fra', 6e6],
] as const;

const folder = mkdtempSync(join(tmpdir(), 'postil-screenshots-'));

/** Saves the top `height` pixels of the window, as WebP, which is a third of a PNG's size. */
async function save(device: Device, name: string, height?: number) {
  const { page } = device;
  await page.locator('.loading-bar').first().waitFor({ state: 'detached' });
  await page.mouse.move(0, 0);
  await page.evaluate(() => document.fonts.ready);
  // Painting marks and loading pictures give no signal: wait until the screen stops changing.
  const session = await device.context.newCDPSession(page);
  const clip = { x: 0, y: 0, scale: 1, ...page.viewportSize()!, ...(height && { height }) };
  let picture = '';
  await eventually(async () => {
    const last = picture;
    ({ data: picture } = await session.send('Page.captureScreenshot', { format: 'webp', quality: 88, clip }));
    if (picture !== last) throw new Error(`The screen "${name}" keeps changing`);
  });
  writeFileSync(join(PICTURES, `${name}.webp`), picture, 'base64');
  console.log(name);
}

async function makeArchive(name: string) {
  const file = join(folder, `${name}_en_all_2026-09.zim`);
  const made = await runPostil(['zim', 'create', join(TEXTS, name), '-o', file, '--name', `${name}_en_all`]);
  if (made.code !== 0) throw new Error(made.stderr);
  return file;
}

async function setUpClass(teacher: Device) {
  await teacher.navigate('/classes');
  await teacher.press('New class');
  await teacher.field('Name', teacher.dialog).fill('Geography 7');
  await teacher.field('Book to read').selectOption({ label: 'Rivers and Water' });
  await teacher.press('Make the class');
  await teacher.page.getByLabel('Choose an Excel or CSV file').setInputFiles({
    name: 'class.csv',
    mimeType: 'text/csv',
    buffer: Buffer.from(['Name,Username', ...LEARNERS].join('\n')),
  });
  const importButton = `Import ${LEARNERS.length} people`;
  await teacher.button(importButton).waitFor();
  await save(teacher, 'class-import');
  await teacher.press(importButton);
  const cards = teacher.page.getByRole('region', { name: 'Sign-in cards' }).getByRole('listitem');
  await cards.nth(LEARNERS.length - 1).waitFor();
  await save(teacher, 'class-cards');
  const signIns = await Promise.all(
    (await cards.all()).map((card) => card.getByRole('definition').allInnerTexts()),
  );
  await teacher.press('Done');

  await teacher.follow('Assignments');
  for (const [at, [title, prompt]] of PROMPTS.entries())
    await assignPage(teacher, title, async () => {
      await teacher.field('Prompt').fill(prompt);
      const due = new Date(Date.now() + (at + 1) * WEEK_MS);
      await teacher.field('Due').fill(`${due.toISOString().slice(0, 10)}T09:00`);
      await teacher.field('Notes to make').fill('1');
    });
  await teacher.press('Add a handout');
  await teacher.field('File').setInputFiles(join(TEXTS, 'field-trip.md'));
  await teacher.press('Add it');
  await teacher.sees('Field trip', teacher.page.getByRole('list', { name: 'Assignments' }));
  await teacher.sees('These articles are on this device');
  await save(teacher, 'class-assignments');
  return signIns;
}

async function openReading([username, password]: string[], title: string) {
  const learner = await open(PHONE);
  await learner.signInByCard(username, password);
  await learner.follow(/Geography 7/);
  await learner.follow(new RegExp(`^${title}`));
  await learner.articleShown();
  return learner;
}

async function writeClassmatesNotes(signIns: string[][]) {
  for (const [index, [title, passage, note]] of NOTES.entries()) {
    const learner = await openReading(signIns[index], title);
    await learner.writeNote(passage, note);
    if (index % 2 === 0) {
      await learner.press('Close the notes');
      await learner.press('Hand in');
      await learner.sees(/^Handed in$/, learner.page.getByRole('region', { name: 'Assignment' }));
    }
    await learner.status('All saved');
    await learner.context.close();
  }
}

async function readTogether(teacher: Device, learner: Device) {
  await eventually(async () => assert.equal((await learner.painted()).length, 2));
  await learner.select('a spring or melting snow');
  await save(learner, 'select');
  await learner.press('Question');
  await learner.field('Note').fill('Can a river begin in a lake?');
  await learner.press('Done');

  const classScreen = new URL(teacher.page.url()).pathname;
  await teacher.navigate(`${classScreen}/questions`);
  await teacher.card('Can a river begin').waitFor();
  await save(teacher, 'questions', 560);
  await teacher.navigate(classScreen);
  await teacher.follow(/^How a river flows/);
  await teacher.articleShown('flows downhill');
  const card = await teacher.openCard('Can a river begin');
  await teacher.field('Reply', card).fill('Yes. Find one on the map for tomorrow.');
  await teacher.press('Send', card);
  await learner.openCard('Can a river begin');
  await learner.sees('Find one on the map');
  await save(learner, 'note');
  await learner.navigate('/inbox');
  await learner.sees(/replied to you$/);
  await save(learner, 'inbox', 560);
  await teacher.status('All saved');
  await save(teacher, 'reader');

  await teacher.press('Ask');
  await teacher.field('Ask about').selectOption('archive');
  await teacher.field('Your question').fill('Why does a delta form?');
  await teacher.press('Send');
  await teacher.page.locator('.answer-byline').waitFor();
  await save(teacher, 'ask');

  await teacher.navigate(`${classScreen}/progress`);
  await teacher.sees('Handed in');
  await save(teacher, 'class-progress');
  await teacher.follow(/^Handed in/);
  await teacher.sees('So the mouth is the end');
  await teacher.field('Mark').fill('A');
  await teacher.page.getByLabel(/^Feedback/).fill('Yes, and many people mix the two up.');
  await save(teacher, 'class-marking');
  await teacher.navigate('/notebook?view=all');
  await teacher.card('It happened here').waitFor();
  await save(teacher, 'notebook');
  await teacher.press('Make a card', teacher.card('So the mouth is the end'));
  await teacher.field('Question').fill('Where does a river end?');
  await teacher.field('Answer').fill('At its mouth.');
  await teacher.press('Save the card');
  await teacher.activate(teacher.page.locator('.toast button').last());
  await teacher.navigate('/revision/today');
  await teacher.press('Show the answer');
  await save(teacher, 'revision', 620);
  await teacher.navigate('/find?q=melting+snow');
  await teacher.page.locator('.search-hit').nth(1).waitFor();
  await save(teacher, 'search', 520);
  await teacher.navigate('/');
  await teacher.page.locator('.archive-card').first().waitFor();
  await save(teacher, 'library');
}

async function takeOffline(learner: Device) {
  await learner.navigate(`/plan?archive=${WORK}`);
  await learner.press('Deltas');
  await learner.field('Space to use').fill('200 MB');
  await save(learner, 'pack-topics');
  await learner.press('Show my options');
  await learner.page
    .getByText('As you asked')
    .evaluate((option) => option.scrollIntoView({ block: 'center' }));
  await save(learner, 'pack-options');
  await learner.press('Download this pack');
  await learner.sees('It is on this device');
  await learner.navigate('/storage');
  await learner.sees('Archives and packs');
  await save(learner, 'storage');
}

async function inviteToGroup(teacher: Device) {
  await teacher.navigate('/groups');
  await teacher.press('New group');
  await teacher.field('Name').fill('Maths club');
  await teacher.press('Make the group');
  await teacher.press('Invite people');
  await teacher.page.locator('.qr-code').waitFor();
  await save(teacher, 'invitation');
}

async function fillLibrary(admin: Device) {
  for (const [name, Title, Language, padding] of CATALOGUE)
    await publisher.publish(name, { metadata: { Title, Language }, padding });
  await admin.navigate('/admin');
  await admin.page.locator('.admin-check').first().waitFor();
  await save(admin, 'admin');
  await admin.follow('Catalogue');
  await admin.press('Add a catalogue');
  await admin.field('Address').fill(publisher.url);
  await admin.field('Name (optional)').fill('Town library');
  await admin.press('Add and browse');
  await admin.page.getByRole('checkbox', { name: CATALOGUE[0][1] }).check();
  await save(admin, 'catalogue');
}

mkdirSync(PICTURES, { recursive: true });
const server = await startServer({
  args: [await makeArchive('rivers'), await makeArchive('fractions')],
  env: { POSTIL_ADMIN_PASSWORD: PASSWORD },
});
const publisher = await startPublisher(folder);
const browser = await launchBrowser();
const open = (options: object) =>
  Device.open(browser, `http://school.test:${server.port}`, { ...options, reducedMotion: 'reduce' });
try {
  await server.register('teacher');
  await server.call('PUT', '/api/admin/teachers/teacher', await server.login('admin'));
  const desktop = { viewport: { width: 1280, height: 720 } };
  const [admin, teacher] = [await open(desktop), await open(desktop)];
  await teacher.signIn('teacher');
  const [first, ...classmates] = await setUpClass(teacher);
  await writeClassmatesNotes(classmates);
  const learner = await openReading(first, 'How a river flows');
  await readTogether(teacher, learner);
  await takeOffline(learner);
  await inviteToGroup(teacher);
  await admin.signIn('admin');
  await fillLibrary(admin);
} finally {
  await browser.close();
  await Promise.all([publisher.close(), server.stop()]);
  rmSync(folder, { recursive: true });
}
