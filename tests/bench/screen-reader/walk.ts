import { PASSWORD, type TestServer } from '../../support/server';
import type { Listener } from './listener';

export const ARCHIVE = 'wikipedia_en_ray_charles_maxi_2023-09';
const WORK = 'wikipedia_en_ray_charles';

type Step = (user: Listener, server: TestServer) => Promise<unknown>;

async function command(user: Listener, name: string, expected: RegExp) {
  await user.press('ctrl+k', /Commands/);
  await user.type(name);
  await user.press('Return', expected);
}

async function openTitle(user: Listener, title: string, expected: RegExp) {
  await user.press('slash', /Search Ray Charles/);
  await user.type(title, new RegExp(title, 'i'));
  await user.press('Return', expected);
}

/** Makes the learner's group, with a note in it that a classmate has answered. */
async function addThread(server: TestServer) {
  const [learner, classmate] = [await server.login('noor'), await server.register('amina')];
  const group = await server.createGroup(learner, [classmate], WORK);
  const source = `zim://${WORK}/A/Hit_the_Road_Jack`;
  const note = { type: 'Annotation', id: 'urn:note:demo', bodyValue: 'What is a demo?' };
  await server.call('POST', `/api/annotations/${WORK}/import?layer=${group}`, classmate, [
    { ...note, target: { source, selector: { type: 'TextQuoteSelector', exact: 'music executive' } } },
    {
      ...note,
      id: 'urn:note:reply',
      motivation: 'replying',
      bodyValue: 'A trial recording.',
      target: note.id,
    },
  ]);
}

/** A learner's first lesson. Each step starts where the last one ended. */
export const WALK: Record<string, Step> = {
  async 'set up'(user) {
    await user.pressUntil('Tab', /Username entry/);
    await user.type('noor');
    await user.press('Tab', /Password/);
    await user.type(PASSWORD);
    await user.press('Return', /Library heading/);
  },
  async 'open an archive'(user) {
    await user.pressUntil('Tab', /Ray Charles link/);
    await user.press('Return', /Opened Wikipedia/);
  },
  async 'search titles, and read by heading and line'(user) {
    await openTitle(user, 'Hit the Road', /Opened Hit the Road Jack/);
    await user.press('h', /Background heading level 2/);
    await user.press('Down', /The song was written by/);
  },
  async 'highlight in browse mode'(user) {
    await user.press('ctrl+shift+Right', /The selected.*Press Enter/);
    await user.press('Return', /Highlight yellow/);
    await user.press('Right', /Highlight green/);
    await user.press('Return', /(?=.*Highlighted in)(?=.*The song was written)/);
  },
  async 'write a note with the caret'(user) {
    await user.press('Insert+a');
    await user.press('s');
    await user.press('Down', /cappella/);
    await user.press('ctrl+Right');
    await user.press('ctrl+shift+Right', /selected/);
    await user.press('n', /Note entry/);
    await user.type('Sung alone');
    await user.press('Escape', /push button.*Sung alone/);
  },
  async 'ask a question'(user) {
    await command(user, 'ask the', /Your question/);
    await user.type('Who wrote it?');
    await user.press('Return', /From Hit the Road Jack: .*Percy Mayfield/);
    await user.press('Escape', /The song was written/);
  },
  async 'follow a link and go back'(user) {
    await user.pressUntil('Tab', /Ray Charles (visited )?link/);
    await user.press('Return', /Ray Charles/);
    await user.press('alt+Left', /Opened Hit the Road Jack/);
  },
  async 'use the map'(user) {
    await command(user, 'map', /Around this page/);
    await user.pressUntil('Tab', /Ray Charles.* link/);
    await user.press('Escape', /The song was written/);
  },
  async 'lose the server'(user, server) {
    await server.kill('SIGTERM');
    await user.hear(/The server cannot be reached/);
    await user.press('Down', /cappella|recorded/);
    await user.press('ctrl+shift+Right', /selected/);
    await user.press('Return', /Highlight yellow/);
    await user.press('Return', /Highlighted in/);
    await command(user, 'main page', /Opened Wikipedia/);
    await user.pressUntil('Tab', /A Fool for You/);
    await user.press('Return', /not on this device yet/);
  },
  async 'sign out with a note unsent'(user) {
    await command(user, 'account', /noor heading/);
    await user.press('Tab', /Sign out/);
    await user.press('Return', /1 note are not on the server yet.*Sign out\?/);
    await user.pressUntil('Tab', /Sign out push button/);
    await user.press('Return', /Sign in heading/);
  },
  async 'sign in, with a slip'(user, server) {
    await server.start();
    await addThread(server);
    await user.pressUntil('Tab', /Username entry/);
    await user.type('noor');
    await user.press('Tab', /Password/);
    await user.type('wrong');
    await user.press('Return', /password is wrong/);
    await user.press('ctrl+a');
    await user.type(PASSWORD);
    await user.press('Return', /Library heading/);
  },
  async 'plan a pack'(user) {
    await user.pressUntil('Tab', /Take offline/);
    await user.press('Return', /Take Ray Charles offline heading/);
    await user.pressUntil('Tab', /Show my options/);
    await user.press('Return', /As you asked/);
  },
  async 'find the note in the notebook'(user) {
    await command(user, 'notebook', /Notebook heading/);
    await user.pressUntil('Tab', /Search your notes/);
    await user.type('alone');
    await user.pressUntil('Tab', /Open at this passage/);
    await user.pressUntil('Down', /Sung alone/);
  },
  async 'read a classmate’s note and its reply'(user) {
    await command(user, 'hit the road', /Opened Hit the Road Jack/);
    await command(user, 'notes on this', /Notes/);
    await user.pressUntil('Tab', /music executive.*What is a demo.*1 reply/);
    await user.pressUntil('Down', /A trial recording/);
  },
  async 'write a reply'(user) {
    await user.pressUntil('shift+Tab', /music executive.*push button/);
    await user.press('Return');
    await user.pressUntil('Tab', /Reply entry/);
    await user.type('Thank you');
    await user.press('Tab', /Send push button/);
    await user.press('Return', /Reply added/);
  },
  async 'make a group, and invite to it'(user) {
    await command(user, 'groups', /Groups heading/);
    await user.pressUntil('Tab', /New group push button/);
    await user.press('Return', /Name entry/);
    await user.type('Blues');
    await user.press('Return', /Blues heading/);
    await user.pressUntil('Tab', /Invite people/);
    await user.press('Return', /Invitation to Blues/);
    await user.pressUntil('Tab', /Invitation link/);
    await user.press('Escape');
  },
  async 'make a class'(user) {
    await command(user, 'classes', /Classes heading/);
    await user.pressUntil('Tab', /New class push button/);
    await user.press('Return', /Name entry/);
    await user.type('Year nine');
    await user.press('Return', /Year nine heading/);
  },
  async 'open the admin’s screen'(user) {
    await command(user, 'admin', /Admin heading/);
    await user.press('Tab', /link/);
  },
  async 'check the storage'(user) {
    await command(user, 'storage', /Storage heading/);
    await user.press('Down', /used, about .* free/);
  },
  // The microphone, and signing in offline, need a secure address.
  async 'be remembered, and come back'(user, server) {
    await user.press('ctrl+l');
    await user.type(`localhost:${server.port}/sign-in`);
    await user.press('Return', /Finished loading/);
    await user.pressUntil('Tab', /Username entry/);
    await user.type('noor');
    await user.press('Tab', /Password/);
    await user.type(PASSWORD);
    await user.pressUntil('Tab', /Remember me/);
    await user.press('space', /checked/);
    await user.press('Tab', /Sign in push button/);
    await user.press('Return', /Library heading/);
    await command(user, 'account', /noor heading/);
    await user.pressUntil('Tab', /Sign out push button/);
    await user.press('Return', /Sign out\?/);
    await user.pressUntil('Tab', /Sign out push button/);
    await user.press('Return', /Sign in heading/);
    await user.pressUntil('Tab', /People on this device.*noor/);
    await user.press('Return', /Password/);
    await user.type(PASSWORD);
    await user.press('Return', /Library heading/);
  },
  async 'record a voice note, and play it'(user) {
    await user.pressUntil('Tab', /Ray Charles link/);
    await user.press('Return', /Opened/);
    await openTitle(user, 'Georgia on My', /Opened Georgia on My Mind/);
    await user.press('h', /heading level 2/);
    await user.press('Down');
    await user.press('ctrl+shift+Right', /selected/);
    await user.press('Return', /Highlight yellow/);
    await user.pressUntil('Right', /Voice note/);
    await user.press('Return', /Record push button/);
    await user.press('Return', /Recording/);
    await user.press('Return', /Voice note saved/);
    await command(user, 'notes on this', /Notes/);
    await user.pressUntil('Tab', /Play push button/);
    await user.press('Return', /Pause/);
  },
};
