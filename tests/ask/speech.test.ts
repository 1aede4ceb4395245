import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { Sidecar } from '@postil/annotations';
import { temporaryFolder } from '../support/archives';
import { findProgram } from '../support/programs';
import { startServer, type TestServer, type TestUser } from '../support/server';
import { describeWith } from '../support/shared-data';
import { query } from '../support/sql';
import { closeClients, Device } from '../support/sync';
import { eventually } from '../support/wait';
import { describeWithEngine, ENGINES, writeEmptyWhisper } from './tiny-models';

const folder = temporaryFolder();
/** The server's whole PATH, so that a test decides what is installed. */
const programs = join(folder, 'programs');
const models = join(folder, 'models');
const PROGRAMS = [findProgram('espeak-ng'), findProgram('pocketsphinx_batch')];
let server: TestServer;
let author: TestUser;
let classmate: TestUser;
let layerId: string;

const speak = (body: object) => server.fetch('POST', '/api/speech/speak', { body });
const spoken = async (text: string, rate = 0.8) =>
  Buffer.from(await (await speak({ text, rate, language: 'eng-US' })).arrayBuffer());

async function voiceNote(bytes: Buffer, note = '') {
  const hash = createHash('sha256').update(bytes).digest('hex');
  const headers = { 'content-type': 'audio/wav' };
  await server.fetch('PUT', `/api/layers/${layerId}/clips/${hash}`, { as: author, body: bytes, headers });
  const device = new Device({ url: server.url, layerId, sidecar: author.id, token: author.token });
  const sidecar = new Sidecar(device.doc);
  const audio = { hash, mimeType: 'audio/wav', seconds: 1, peaks: [] };
  const id = sidecar.add({ kind: 'voice', target: { work: 'a_work', path: 'Page' }, audio, note });
  await device.saved();
  const route = `/api/layers/${layerId}/transcripts/${author.id}/${id}`;
  return {
    route,
    text: () => sidecar.get(id)!.note,
    async transcribe() {
      await server.call('POST', route, author, {});
      return eventually(async () => {
        const transcript = await server.call('GET', route, author);
        expect(transcript.state).not.toBe('waiting');
        return transcript;
      }, 100_000);
    },
  };
}

beforeAll(async () => {
  mkdirSync(programs);
  // Under root, the embedded database looks for a user to run as.
  symlinkSync(findProgram('id')!, join(programs, 'id'));
  server = await startServer({
    embedded: true,
    env: { PATH: programs, POSTIL_ENGINES_DIR: ENGINES, POSTIL_MODELS_DIR: models },
  });
  [author, classmate] = await Promise.all([server.register(), server.register()]);
  layerId = await server.createGroup(author, [classmate]);
});
beforeEach(() => {
  for (const each of [programs, models]) {
    rmSync(each, { recursive: true, force: true });
    mkdirSync(each);
  }
});
afterEach(closeClients);
afterAll(() => server.stop());

test('with no engine, it says what to install', async () => {
  expect(await server.call('GET', '/api/speech')).toEqual({ transcription: null, voice: null });
  const { route } = await voiceNote(Buffer.from('sound'));
  expect((await server.request('POST', route, { as: author })).body.detail).toMatch(
    /pocketsphinx-en-us.*postil models add whisper-base/,
  );
  expect(await (await speak({ text: 'Hello' })).json()).toMatchObject({
    status: 409,
    detail: expect.stringContaining('install espeak-ng'),
  });
});

describeWith('espeak-ng and pocketsphinx', PROGRAMS.every(Boolean))('with the small engines', () => {
  beforeEach(() =>
    PROGRAMS.forEach((program) => symlinkSync(program!, join(programs, program!.split('/').at(-1)!))),
  );

  test("what espeak-ng says, PocketSphinx adds to the note, once, and it reaches the author's device", async () => {
    const note = await voiceNote(await spoken('one two three four five'), 'My count:');
    expect(await note.transcribe()).toEqual({ state: 'done', engine: 'pocketsphinx', error: null });
    await eventually(() => expect(note.text()).toMatch(/^My count:\n\n.*three four five/));
    await note.transcribe();
    const exported = await server.call('GET', `/api/annotations/a_work/export?layer=${layerId}`, classmate);
    expect(JSON.stringify(exported).match(/three four five/g)).toHaveLength(1);
  });

  test('a request whose job was lost is taken up, though nobody asks how it is going', async () => {
    const note = await voiceNote(await spoken('one two three four five'));
    await query(
      server.postgres.url,
      `INSERT INTO transcriptions (layer_id, sidecar, annotation_id, user_id, state)
       VALUES ('${layerId}', '${author.id}', '${note.route.split('/').at(-1)}', '${author.id}', 'waiting')`,
    );
    await eventually(() => expect(note.text()).toContain('three four five'), 100_000);
  });

  test('refuses what it cannot or may not transcribe, and leaves the note alone', async () => {
    const note = await voiceNote(Buffer.from('RIFF and then nonsense'), 'As it was');
    expect((await server.request('POST', note.route, { as: classmate })).status).toBe(403);
    expect((await server.request('POST', `${note.route}x`, { as: author })).status).toBe(404);
    expect(
      (await server.request('POST', note.route, { as: author, body: { language: 'fra' } })).body.detail,
    ).toContain('only English');
    expect(await note.transcribe()).toMatchObject({
      state: 'failed',
      error: expect.stringContaining('damaged'),
    });
    expect(note.text()).toBe('As it was');
  });

  test('speaks any text as words, at the pace and in the language asked for', async () => {
    const [slow, fast] = await Promise.all([
      spoken('--help [[a]] <break/>', 0.5),
      spoken('--help [[a]] <break/>', 2),
    ]);
    expect([slow.toString('latin1', 0, 4), slow.readUInt32LE(40)]).toEqual(['RIFF', slow.length - 44]);
    expect(slow.length).toBeGreaterThan(2 * fast.length);
    expect((await speak({ text: 'مرحبا', language: 'ara' })).status).toBe(200);
    expect((await speak({ text: 'Hello', language: 'zzz' })).status).toBe(404);
    expect((await speak({ text: 'Hello', language: '../en' })).status).toBe(400);
    expect((await speak({ text: 'a'.repeat(1001) })).status).toBe(400);
  });

  test('replies that nobody reads wait on the disk, eight at most, and hold up nobody else', async () => {
    const spooled = () => readdirSync(server.dataDir).filter((name) => name.startsWith('.postil-spool-'));
    // More sound than a socket's buffers hold.
    const body = JSON.stringify({ text: '777777777 '.repeat(100), rate: 0.5 });
    const unread = Array.from({ length: 10 }, () =>
      request(`${server.url}/api/speech/speak`, { method: 'POST' }, (reply) => reply.pause())
        .on('error', () => {})
        .end(body),
    );
    await Promise.any(unread.map((each) => once(each, 'response')));
    await eventually(() => expect(spooled()).toHaveLength(8));
    const hello = await server.fetch('POST', '/api/speech/speak', { as: classmate, body: { text: 'Hello' } });
    expect(Buffer.from(await hello.arrayBuffer()).toString('latin1', 0, 4)).toBe('RIFF');
    for (const each of unread) each.destroy();
    await eventually(() => expect(spooled()).toEqual([]));
  });

  describeWithEngine('whisper')('and a Whisper model', () => {
    test('whisper.cpp is preferred, and runs', async () => {
      writeEmptyWhisper(join(models, 'empty.bin'));
      expect(await server.call('GET', '/api/speech')).toMatchObject({ transcription: 'whisper' });
      const note = await voiceNote(await spoken('one two three four five'));
      expect(await note.transcribe()).toMatchObject({
        error: 'No words were recognised in this recording.',
      });
    });
  });
});
