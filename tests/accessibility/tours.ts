import { BOOK } from '../support/archives';
import type { Visitor } from './visitor';

// Every screen, and the panels and dialogs on it. A new screen gets a stop here.

export interface Scene {
  groupId: string;
  classId: string;
  invitation: string;
  classmate: string;
}

export async function guestTour(visitor: Visitor, { invitation }: Scene, pairingCode: string) {
  await visitor.screen('sign-in', '/sign-in', 'form');
  await visitor.screen('groups-empty', '/groups', '.empty-state a');
  await visitor.screen('join', `/join#${invitation}`, 'h2.other-person');
  await visitor.screen('not-found', '/nowhere', '.empty-state a');
  await visitor.screen('setup', '/setup#code', 'form');
  await visitor.screen('pair', `/pair#${pairingCode}`, 'form');
  await visitor.screen('notebook-empty', '/notebook', '.views');
  await visitor.screen('revision-empty', '/revision', '.empty-state a');
}

export async function readerTour(visitor: Visitor) {
  const { device } = visitor;
  const { page } = device;
  const isOpen = (selector: string) => page.locator(selector).isVisible();
  for (const [path, text] of [
    ['index', 'A short book'],
    ['Delta', 'low land'],
    ['River', 'natural stream'],
  ]) {
    await visitor.open(`/read/${BOOK.name}/${path}`);
    await device.articleShown(text);
  }
  await visitor.inspect('reader');
  await page.getByRole('combobox').fill('e');
  await page.getByRole('option').first().waitFor();
  await visitor.inspect('reader-titles');
  await page.getByRole('combobox').fill('');

  if (!(await isOpen('.outline'))) {
    await visitor.press('Outline');
    await visitor.inspect('reader-outline');
    await visitor.press('Close the outline');
  }
  await device.openMenu('tools');
  if (await isOpen('.menu')) await visitor.inspect('reader-more');
  await visitor.dialog('appearance', 'Text size and theme');
  await device.openMenu('tools');
  await visitor.press('Draw');
  await page.locator('.ink-toolbar').waitFor();
  await visitor.inspect('reader-drawing');
  await visitor.press('Done');

  if (!(await isOpen('.move-bar'))) await device.pressIn('tools', visitor.say('Ways to move'));
  await visitor.dialog('map', 'Map', '.map-in a');
  await visitor.dialog('links-in', 'What leads here', '.page-list a');
  await visitor.dialog('links-out', 'Links from here', '.page-list a');
  await visitor.dialog('palette', 'Commands', '[role=option]');
  await page.keyboard.press('?');
  await page.locator('.keys-list').waitFor();
  await visitor.inspect('keys');
  await page.keyboard.press('Escape');

  await device.article.getByRole('link').first().focus();
  await page.keyboard.press('Tab');
  await page.locator('.link-preview strong').waitFor();
  await visitor.inspect('reader-preview');
  await page.keyboard.press('Escape');

  await device.select('fresh water', 'fresh water', visitor.say('Selection'));
  await device.openMenu('selection');
  await visitor.inspect('reader-selection');
  await visitor.dialog('voice', 'Voice note');
  if (!(await isOpen('.notes-panel'))) await visitor.press('Notes');
  await device.activate(device.card('Which hills').locator('.passage-button, .open-note').first());
  await visitor.press('Filter');
  await visitor.inspect('reader-notes');
  await visitor.press('Filter');
  await device.pressIn('page', visitor.say('Note on the whole page'));
  await page.locator('.note-editor').waitFor();
  await visitor.inspect('reader-editing');
  await visitor.press('Done');
  await visitor.press('Delete');
  await device.openMenu('page');
  await device.activate(page.locator('.layer-button'));
  await page.locator('.author-switches').first().waitFor({ state: 'attached' });
  await visitor.inspect('layers');
  await page.keyboard.press('Escape');
  await visitor.press('Close the notes');

  await visitor.press('Ask');
  await visitor.press('Summarise this article');
  await page.locator('.answer-byline').waitFor();
  await visitor.inspect('reader-asking');
  await visitor.press('Close the conversation');
  if (!(await isOpen('.outline'))) await visitor.press('Outline');
  await visitor.press('Read aloud');
  await page.locator('.read-aloud').waitFor();
  await visitor.inspect('reader-aloud');

  await visitor.open(`/read/${BOOK.name}/نهر`);
  await device.articleShown('النهر');
  await visitor.inspect('reader-arabic');
  await visitor.screen('reader-missing', `/read/${BOOK.name}/Nowhere`, '.article-state button');
}

/** From the notebook. It leaves no card behind. */
async function revisionTour(visitor: Visitor) {
  const { device } = visitor;
  const { page } = device;
  await visitor.press('Filters');
  await visitor.press('Select');
  await visitor.press('Select all');
  await page.locator('[data-chosen=true]').first().waitFor();
  await visitor.inspect('notebook-selecting');
  await visitor.dialog('bulk-tags', 'Tags');
  await visitor.press('Done');

  await visitor.press(
    'Make a card',
    {},
    page.locator('.note-card:has(.passage):not([data-kind=bookmark])').first(),
  );
  await visitor.press('Ask a question');
  await visitor.inspect('card-question');
  await visitor.press('Hide words');
  await device.activate(page.locator('.word-picker button').first());
  await visitor.inspect('card-blanks');
  await visitor.press('Save the card');
  await visitor.screen('revision', '/revision', '.card-list li');
  await visitor.dialog('anki', 'Export for Anki');
  await visitor.screen('review', '/revision/today', '.review-card');
  await visitor.press('Show the answer');
  await visitor.inspect('review-answer');
  await visitor.open('/revision');
  await visitor.press('Delete');
}

export async function memberTour(visitor: Visitor, { groupId, classId, classmate }: Scene) {
  await visitor.screen('library', '/', '.archive-card');
  await visitor.dialog('history', 'History');
  await visitor.dialog('language', 'Language');
  await visitor.dialog('sync', 'Sync: {state}', 'p', { state: visitor.say('All saved') });
  await visitor.screen('notebook', '/notebook', '.note-card');
  await visitor.dialog('export', 'Export');
  await visitor.dialog('import', 'Import');
  await revisionTour(visitor);
  await visitor.screen('groups', '/groups', '.group-card');
  await visitor.dialog('new-group', 'New group');
  await visitor.screen('group', `/groups/${groupId}`, '.member');
  await visitor.dialog('invitation', 'Show', '.qr-code');
  await visitor.dialog('member', 'Manage {username}', 'select', { username: classmate });
  await visitor.screen('group-questions', `/questions/${groupId}`, '.question-queue');
  await visitor.screen('find', '/find?q=river', '.search-hit');
  await visitor.screen('models', '/models', 'main .panel');
  await visitor.screen('classes', '/classes', `a[href$="${classId}"]`);
  await visitor.screen('class', `/classes/${classId}`, ':text("Estuary")');
  await visitor.dialog('assignment-new', 'New assignment', '.reading-choices button');
  await visitor.dialog('assignment-edit', 'Edit {title}', 'form', { title: 'Estuary' });
  await visitor.screen('class-progress', `/classes/${classId}/progress`, 'td a');
  await visitor.device.activate(visitor.device.page.locator('td a').first());
  await visitor.device.articleShown();
  await visitor.device.page.locator('.learner-steps').waitFor();
  await visitor.inspect('marking');
  await visitor.screen('class-questions', `/classes/${classId}/questions`, '.question-queue');
  await visitor.screen('class-people', `/classes/${classId}/people`, ':text("Leila")');
  await visitor.dialog('small-groups', 'Split into groups', 'select');
  await visitor.device.page.locator('main textarea').fill('Name,Status\nAwa Diallo,Active\nBo Li,Left');
  await visitor.device.press(visitor.say('Check the list'));
  await visitor.device.page.getByText(visitor.say('Choose the columns')).click();
  await visitor.inspect('class-list-columns');
  await visitor.screen('class-notes', `/classes/${classId}/notes`, ':text("Leila")');
  await visitor.screen('storage', '/storage', 'main .panel');
  await visitor.screen('plan-source', '/plan', 'form');
  await visitor.screen('plan', `/plan?archive=${BOOK.name}`, 'form');
  await visitor.device.press(visitor.say('Show my options'));
  await visitor.sees('Download this pack');
  await visitor.inspect('plan-options');
  await visitor.screen('account', '/account', '.badge.action');
  await visitor.dialog('pairing', 'Sign in another device', '.qr-code');
}

export async function learnerTour(visitor: Visitor, { classId }: Scene) {
  await visitor.screen('home-learner', '/', '.today .inbox-item');
  await visitor.screen('inbox', '/inbox', '.inbox-item');
  await visitor.screen('class-learner', `/classes/${classId}`, '.feedback-note');
  await visitor.device.follow(/^Estuary/);
  await visitor.device.articleShown();
  await visitor.device.page.locator('.band-details').waitFor();
  await visitor.inspect('assignment');
}

export async function adminTour(visitor: Visitor) {
  await visitor.screen('admin', '/admin', '.admin-check');
  await visitor.screen('admin-catalogues', '/admin/catalogue', ':text("Town library")');
  await visitor.press('Browse');
  await visitor.device.sees('stars_en_all');
  await visitor.inspect('admin-browse');
  await visitor.device.activate(visitor.device.page.getByRole('checkbox', { disabled: false }).last());
  await visitor.dialog('admin-review', 'Download…', '.button.primary');
  await visitor.screen('admin-import', '/admin/import', 'input[type=file]');
  await visitor.screen('admin-queue', '/admin/queue', '.admin-list');
  await visitor.dialog('admin-hours', 'Speed and hours', 'form');
  await visitor.screen('admin-editions', '/admin/editions', '.admin-filters[role=search]');
  await visitor.screen('admin-backups', '/admin/backups', ':text("postil restore FILE")');
  await visitor.screen('admin-activity', '/admin/activity', '.admin-log');
}

export async function offlineTour(visitor: Visitor) {
  await visitor.device.setOffline(true);
  await visitor.screen('offline', `/read/${BOOK.name}/河流`, '.article-state button');
}
