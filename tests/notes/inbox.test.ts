import { startServer, type TestServer } from '../support/server';
import { query } from '../support/sql';
import { closeClients } from '../support/sync';
import { annotation, group, pathOf, textOf } from './notes';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));
afterEach(closeClients);
afterAll(() => server.stop());

const inboxOf = (user, query = '') => server.call('GET', `/api/inbox${query}`, user);
const listed = async (user) =>
  (await inboxOf(user)).items.map((item) => `${item.reason}: ${textOf(item.annotation)}`);
const read = (user, body) => server.call('POST', '/api/inbox/read', user, body);
const to = (parent) => ({ target: parent.id, motivation: 'replying' });
const signal = (parent, said) => ({ ...to(parent), body: undefined, postil: { signal: said } });

test('a reply reaches the author with the note that it answers, and later ones reach the whole thread', async () => {
  const { owner, author, reader, post } = await group(server);
  const question = await post(author, 'Why?', { motivation: 'questioning' });
  expect(question.motivation).toBe('questioning');
  await post(reader, '', signal(question, 'me-too'));
  expect(await inboxOf(author)).toMatchObject({ unread: 0, items: [] });

  await post(owner, 'Because.', to(question));
  await post(author, 'Thank you.', to(question));
  const { unread, items } = await inboxOf(author);
  expect(unread).toBe(1);
  expect(items).toMatchObject([
    { reason: 'reply', read: false, annotation: { target: question.id }, answers: { id: question.id } },
  ]);
  expect(items[0].summary).toMatchObject({
    by: owner.id,
    text: 'Because.',
    quote: { exact: 'word' },
    answers: { text: 'Why?' },
  });
  expect(await listed(owner)).toEqual(['thread: Thank you.']);
  expect(await listed(reader)).toEqual(['thread: Thank you.', 'thread: Because.']);
});

test('a mention reaches only a member whom it names, once, also when an edit adds it', async () => {
  const { owner, author, reader, post } = await group(server);
  const stranger = await server.register();
  await post(
    author,
    `@${reader.username.toUpperCase()}, @${reader.username} @${stranger.username} @${author.username}`,
  );
  const note = await post(author, `@${owner.username}x and mail@${owner.username}`);
  expect(await listed(reader)).toEqual([expect.stringMatching(/^mention: /)]);
  for (const user of [owner, author, stranger]) expect(await listed(user)).toEqual([]);

  await server.call('PUT', pathOf(note), author, annotation(`See @${owner.username}.`));
  expect(await listed(owner)).toEqual([`mention: See @${owner.username}.`]);
  await post(owner, `Yes, @${author.username}`, to(note));
  expect(await listed(author)).toEqual([`reply: Yes, @${author.username}`]);
});

test('a mention in a private note tells nobody', async () => {
  const { author, reader } = await group(server);
  const device = await group(server).then(({ open }) => open(author));
  const layer = device.workspace.privateLayer('diary');
  layer.own.add({ kind: 'page-note', target: { work: 'diary', path: 'Page' }, note: `@${reader.username}` });
  await device.sync();
  expect((await server.call('GET', '/api/notes?work=diary', author)).items).toHaveLength(1);
  expect(await listed(reader)).toEqual([]);
  await device.close();
});

test('an item goes with its note, or the right to read it, and hidden words are not given as context', async () => {
  const { owner, author, reader, layerId, post } = await group(server);
  const hide = ({ id }) => {
    const [sidecar, noteId] = decodeURIComponent(id.split('/').at(-1)).split('.');
    return server.call('PUT', `/api/layers/${layerId}/hidden/${sidecar}/${noteId}`, owner);
  };
  const rude = await post(reader, 'A secret');
  const [first, second] = [
    await post(owner, `One @${author.username}`, to(rude)),
    await post(reader, `Two @${author.username}`),
  ];
  const third = await post(reader, `Three @${author.username}`);
  await hide(rude);
  await hide(third);
  await server.call('DELETE', pathOf(second), reader);
  const inbox = await inboxOf(author);
  expect(inbox).toMatchObject({ unread: 1, items: [{ annotation: { id: first.id } }] });
  expect(JSON.stringify(inbox)).not.toMatch(/A secret|Three/);

  await server.call('DELETE', `/api/layers/${layerId}/members/${author.id}`, owner);
  expect(await inboxOf(author)).toMatchObject({ unread: 0, items: [] });
});

test('what was read follows the account, page by page, and outlasts a rebuild of the index', async () => {
  const { author, reader, post } = await group(server);
  const note = await post(author, 'Start');
  for (const text of ['1', '2', '3', '4', '5']) await post(reader, text, to(note));
  const first = await inboxOf(author, '?limit=3');
  const second = await inboxOf(author, `?limit=3&cursor=${first.next}`);
  const all = [...first.items, ...second.items];
  expect(all.map((item) => textOf(item.annotation))).toEqual(['5', '4', '3', '2', '1']);
  expect(second.next).toBeUndefined();
  expect(await inboxOf(author, `?unless=${first.stamp}`)).toEqual({
    unread: 5,
    items: [],
    stamp: first.stamp,
  });

  await read(reader, { ids: [all[1].id] });
  for (let times = 0; times < 2; times++)
    await read(author, { ids: [all[0].id, 'no such item'], upTo: all[3].at });
  const marks = async () =>
    (await inboxOf(await server.login(author.username), `?unless=${first.stamp}`)).items
      .filter((item) => !item.read)
      .map((item) => textOf(item.annotation))
      .sort();
  expect(await marks()).toEqual(['3', '4']);
  await query(server.postgres.url, 'DROP SCHEMA public_note_index CASCADE');
  expect(await marks()).toEqual(['3', '4']);
});
