import assert from 'node:assert/strict';
import { createHash, randomBytes } from 'node:crypto';
import { Sidecar } from '@postil/annotations';
import * as Y from 'yjs';
import { workbookOf } from '../../libs/roster/src/testing/workbook';
import { ordinaryNotes } from '../../libs/sidecar-files/src/testing/ordinary-notes';
import { BOOK } from '../support/archives';
import type { TestUser } from '../support/server';
import { SyncSocket } from '../support/sync';
import { assertAnswer, type Case, type Site, WORK } from './site';

const ONE = `{"type":"Annotation","target":"zim://${WORK}/Bee"}`;

/** `start`, and then `filling` up to this size. */
function padded(start: string, bytes: number, filling = ' ') {
  const file = Buffer.alloc(bytes, filling);
  file.write(start);
  return file;
}

const exportOf = ({ server }: Site, as: TestUser, query = '') =>
  server.request('GET', `/api/annotations/${WORK}/export?${query}`, { as });

async function previewer({ server, admin }: Site, as: TestUser) {
  await server.call('PUT', `/api/admin/teachers/${as.username}`, admin);
  const { id } = await server.call('POST', '/api/classes', as, { name: 'Year 7', work: BOOK.work });
  return (file: string | Uint8Array) =>
    server.request('POST', `/api/classes/${id}/roster/preview`, { as, body: Buffer.from(file) });
}

const manyNotes = (count: number): Case => ({
  name: `${count.toLocaleString('en')} ordinary notes are imported and exported`,
  slow: true,
  async run(site, user) {
    const { imported } = assertAnswer(await site.importAs(user, ordinaryNotes(count, WORK)), 200);
    assert.equal(imported, count);
    const file = await site.server.fetch('GET', `/api/annotations/${WORK}/export`, { as: user });
    let lines = 0;
    for await (const chunk of file.body!)
      lines += Buffer.from(chunk).toString('latin1').split('\n').length - 1;
    assert.equal(lines, count + 2);
  },
});

export const FILE_CASES: Case[] = [
  {
    name: 'Two JSON lines and 140 MB of newlines',
    async run({ importAs }, user) {
      const { imported, unchanged } = assertAnswer(
        await importAs(user, padded(`${ONE}\n${ONE}`, 140e6, '\n')),
        200,
      );
      assert.deepEqual([imported, unchanged], [1, 1]);
    },
  },
  {
    name: 'Two imports of `{} `, 900,000 newlines and `x`',
    async run({ importAs }, user) {
      const file = `{} ${'\n'.repeat(900_000)}x`;
      for (const answer of await Promise.all([importAs(user, file), importAs(user, file)]))
        assertAnswer(answer, 400, /line 900001, column 1/);
    },
  },
  {
    name: 'Eight imports of 100 MB at once',
    slow: true,
    async run({ importAs }, user) {
      const file = padded(ONE, 100e6);
      for (const answer of await Promise.all(Array.from({ length: 8 }, () => importAs(user, file))))
        assertAnswer(answer, 200);
    },
  },
  {
    name: 'A file of 256 MB, and a byte more',
    slow: true,
    async run({ importAs }, user) {
      assert.equal(assertAnswer(await importAs(user, padded(ONE, 256e6)), 200).imported, 1);
      assertAnswer(await importAs(user, padded(ONE, 256e6 + 1)), 413, /256 MB/);
    },
  },
  {
    name: '256 MB of zeros in a list, of empty objects, and of spaces before a fault',
    slow: true,
    async run({ importAs }, user) {
      const list = (item: string) => padded('[', 255e6, `,${item}`).fill(']', 255e6 - 1);
      assertAnswer(
        await importAs(user, list('{}').fill(' ', 255e6 - 3, 255e6 - 1)),
        413,
        /15,000,000 JSON values/,
      );
      assertAnswer(
        await importAs(user, list('0').fill(' ', 255e6 - 2, 255e6 - 1)),
        413,
        /15,000,000 JSON values/,
      );
      assertAnswer(await importAs(user, padded('[', 256e6).fill('x', 256e6 - 1)), 400, /column 256000000/);
    },
  },
  {
    name: '15,000,000 JSON values, and one more',
    slow: true,
    async run({ importAs }, user) {
      const file = (count: number) => `[${'[],'.repeat(count - 4)}${ONE}]`;
      assert.equal(assertAnswer(await importAs(user, file(15e6)), 200).imported, 1);
      assertAnswer(await importAs(user, file(15e6 + 1)), 413, /15,000,000/);
    },
  },
  manyNotes(50_000),
  manyNotes(100_000),
  {
    name: '100,001 annotations',
    async run({ importAs }, user) {
      assertAnswer(await importAs(user, `[${Array(100_001).fill(ONE)}]`), 413, /100,000 annotations/);
      assertAnswer(await importAs(user, `${ONE}\n`.repeat(100_001)), 413, /100,000 annotations/);
    },
  },
  {
    name: 'An import of 36 MB, more than one message may be, is stored as many updates',
    async run({ importAs, group, sql }, user) {
      const { id } = await group(user);
      const file = ordinaryNotes(360, WORK, 'word '.repeat(20_000));
      assert.equal(assertAnswer(await importAs(user, file, id), 200).imported, 360);
      const [{ total, largest }] = await sql(
        'SELECT sum(length(data))::int AS total, max(length(data)) AS largest FROM sidecar_updates WHERE layer_id = $1',
        [id],
      );
      assert.ok(total > 36e6 && largest < 512 * 1024, `${total} bytes, with ${largest} in one update`);
    },
  },
  {
    name: 'An import of 99 MB, and one that would pass a sidecar’s 100 MB',
    slow: true,
    async run(site, user) {
      const notes = (count: number) => ordinaryNotes(count, WORK, 'word '.repeat(200_000));
      assertAnswer(await site.importAs(user, notes(101)), 413, /only 100 MB is free/);
      assert.equal((await exportOf(site, user)).body.total, 0);
      assert.equal(assertAnswer(await site.importAs(user, notes(99)), 200).imported, 99);
    },
  },
  {
    name: 'Nesting of 64 levels and 2,000 HTML tags, and one more of each',
    async run({ importAs }, user) {
      const item = (id: string, more: string) => ONE.replace('{', `{"id":"urn:x:${id}",${more},`);
      const nested = (levels: number) =>
        item(`n${levels}`, `"x":${'['.repeat(levels - 1)}${']'.repeat(levels - 1)}`);
      const html = (tags: number) =>
        item(`h${tags}`, `"body":{"format":"text/html","value":"${'<div>'.repeat(tags)}a"}`);
      const report = assertAnswer(
        await importAs(user, `[${[nested(64), nested(65), html(2000), html(2001)]}]`),
        200,
      );
      assert.equal(report.imported, 2);
      assert.deepEqual(report.skipped, [
        { id: 'urn:x:n65', reason: 'It nests deeper than 64 levels.' },
        { id: 'urn:x:h2001', reason: 'Its HTML has more than the limit of 2,000 tags.' },
      ]);
    },
  },
  {
    name: 'A class’s export with a note of 40,000 tildes and a BigInt',
    async run(site, user) {
      const layer = await site.group(site.bystander, user);
      const sidecar = new Sidecar();
      const target = { work: WORK, path: 'Bee' };
      sidecar.add({ kind: 'page-note', target, note: `${'~'.repeat(40_000)}\ncode` });
      sidecar.add({
        kind: 'page-note',
        target,
        note: 'Counted',
        imported: { id: 'urn:x:1', extra: { n: 2n ** 60n } },
      });
      await new SyncSocket(layer.at(user)).write(Y.encodeStateAsUpdate(sidecar.doc)).confirmed();
      for (const format of ['w3c', 'markdown', 'csv']) {
        const text = JSON.stringify(
          assertAnswer(await exportOf(site, site.bystander, `layer=${layer.id}&format=${format}`), 200),
        );
        assert.ok(text.includes('~'.repeat(40_000)) && text.includes('Counted'), format);
        assert.equal(text.includes(String(2n ** 60n)), format === 'w3c');
      }
    },
  },
  {
    name: 'A clip of 25 MB, and a byte more',
    async run({ server, group }, as) {
      const { id } = await group(as);
      const put = (body: Buffer) =>
        server.request('PUT', `/api/layers/${id}/clips/${createHash('sha256').update(body).digest('hex')}`, {
          as,
          body,
          headers: { 'content-type': 'audio/webm' },
        });
      assertAnswer(await put(randomBytes(25e6)), 204);
      assertAnswer(await put(Buffer.alloc(25e6 + 1)), 413, /25 MB/);
    },
  },
  {
    name: 'A workbook of 340,000 rows with a cell in column SF',
    async run(site, user) {
      const file = workbookOf('<row><c r="SF"><v>1</v></c></row>'.repeat(340_000));
      assertAnswer(await (await previewer(site, user))(file), 400, /at most 1,000 people/);
    },
  },
  {
    name: 'A CSV of 2 MB of blank lines, and a byte more',
    async run(site, user) {
      const preview = await previewer(site, user);
      assertAnswer(await preview(padded('', 2e6, '\n')), 400, /no names/);
      assertAnswer(await preview(padded('', 2e6, '\n').fill('x', 2e6 - 1)), 400, /far more rows/);
      assert.equal(assertAnswer(await preview(padded('Name\nAwa Diallo', 2e6, '\n')), 200).rows.length, 1);
      assertAnswer(await preview(padded('Name\nAwa Diallo', 2e6 + 1, '\n')), 413, /2 MB/);
    },
  },
  {
    name: 'A roster of 1,000 people, and one more',
    async run(site, user) {
      const preview = await previewer(site, user);
      const people = (count: number) =>
        `Name\n${Array.from({ length: count }, (_, at) => `Pupil ${at}\n`).join('')}`;
      assert.equal(assertAnswer(await preview(people(1000)), 200).rows.length, 1000);
      assertAnswer(await preview(people(1001)), 400, /at most 1,000 people/);
    },
  },
];
