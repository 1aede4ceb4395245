import { randomUUID } from 'node:crypto';
import { Sidecar } from '@postil/annotations';
import * as Y from 'yjs';
import { withConnection } from '../../../libs/server/platform/src/database/connect';
import { BOOK } from '../../support/archives';
import type { TestServer } from '../../support/server';

export const AUTHORS = 300;
/** On the book's page "River", however large the layer is. */
export const NOTES_ON_PAGE = 150;
const NOTES_PER_OTHER_PAGE = 100;
export const SCHOOL_SETTINGS = { POSTIL_ADMIN_PASSWORD: 'the admin password' };

let state = 1;
const draw = (below: number) => (state = (state * 48271) % 0x7fffffff) % below;
const word = () =>
  Array.from({ length: 2 + draw(3) }, () => 'bcdfghklmnprstvw'[draw(16)] + 'aeiou'[draw(5)]).join('');
const VOCABULARY = Array.from({ length: 5000 }, word);
/** Common words come more often, so that the text compresses as prose does. */
const words = (count: number) =>
  Array.from({ length: count }, () => VOCABULARY[draw(draw(5000) + 1)]).join(' ');

export const onRiver = (day: number, archiveId: string) => ({
  ...{ work: BOOK.work, path: 'River', title: 'River', archiveId },
  quote: {
    prefix: `On day ${day + 1} the gauge at the old bridge `,
    exact: `stood at ${120 + day * 7}`,
    suffix: ' centimetres.',
  },
});

/** A class of 300 learners with this many notes in its layer, written straight into the log as compaction leaves it. */
export async function seedSchool(server: TestServer, notes: number) {
  const [teacher, writer] = [await server.register(), await server.register()];
  const admin = await server.call('POST', '/api/auth/login', undefined, {
    username: 'admin',
    password: SCHOOL_SETTINGS.POSTIL_ADMIN_PASSWORD,
  });
  await server.call('PUT', `/api/admin/teachers/${teacher.username}`, admin, {});
  const { id: classId, layers } = await server.call('POST', '/api/classes', teacher, {
    name: 'School',
    work: BOOK.work,
  });
  const layerId: string = layers[0].id;
  const { id: archiveId } = await server.call('GET', `/api/library/${BOOK.name}`);
  const authors = Array.from({ length: AUTHORS }, (_, at) => (at === 0 ? writer.id : randomUUID()));
  const pages = Math.ceil(notes / NOTES_PER_OTHER_PAGE);

  await withConnection(server.postgres.url, async (client) => {
    // All at once, as the index may be following.
    await client.query('BEGIN');
    await client.query(
      'INSERT INTO layer_logs VALUES ($1, $2) ON CONFLICT (layer_id) DO UPDATE SET head = $2',
      [layerId, AUTHORS],
    );
    for (const [at, id] of authors.entries()) {
      const sidecar = new Sidecar();
      sidecar.doc.transact(() => {
        for (let made = at; made < notes; made += AUTHORS) {
          const page = draw(pages);
          const quote = { prefix: words(5), exact: words(10), suffix: words(5) };
          const elsewhere = {
            work: BOOK.work,
            path: `Page_${page}`,
            title: `Page ${page}`,
            archiveId,
            quote,
            position: draw(20_000),
          };
          const target = made < NOTES_ON_PAGE ? onRiver(made % 30, archiveId) : elsewhere;
          sidecar.add({
            kind: 'highlight',
            target,
            note: words(15),
            tags: draw(4) ? [] : [`week${draw(40)}`],
          });
        }
      });
      const update = Buffer.from(Y.encodeStateAsUpdate(sidecar.doc));
      await client.query(
        `WITH account AS (
           INSERT INTO users (id, username, username_key, password_hash)
           SELECT $2, $3, $3, password_hash FROM users WHERE id = $6 ON CONFLICT DO NOTHING
         ), member AS (
           INSERT INTO memberships (layer_id, user_id, role) VALUES ($1, $2, 'editor')
         ), learner AS (
           INSERT INTO class_members (class_id, user_id, role, name) VALUES ($7, $2, 'learner', $3)
         ), charged AS (
           INSERT INTO sidecar_usage VALUES ($1, $2, $2, octet_length($5::bytea), 0, now() - interval '1 day')
         )
         INSERT INTO sidecar_updates (layer_id, seq, sidecar, data) VALUES ($1, $4, $2, $5)`,
        [layerId, id, `learner${at}`, at + 1, update, writer.id, classId],
      );
    }
    await client.query('UPDATE layers SET revision = revision + 1 WHERE id = $1', [layerId]);
    await client.query('COMMIT');
  });
  return { teacher, writer, classId, layerId, archiveId, learner: 'learner299' };
}
