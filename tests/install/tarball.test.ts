import { join } from 'node:path';
import { japaneseAt, makePdf } from '../../libs/documents/src/pdf/testing/make-pdf';
import { BOOK, temporaryFolder, writeArchive, writeBook } from '../support/archives';
import { BARE_PATH } from '../support/programs';
import { startServer } from '../support/server';
import { describeWith } from '../support/shared-data';

const folder = temporaryFolder();
/** A folder outside the checkout, in which `.ci/run` has installed the tarball from `npm pack`. */
const home = process.env.POSTIL_TEST_INSTALLED!;

describeWith('an installed tarball', home !== undefined)('the package', () => {
  test('serves the whole product', async () => {
    const pdf = {
      path: 'a.pdf',
      mimeType: 'application/pdf',
      content: makePdf({ pages: [japaneseAt(72, 700, '河川')] }),
    };
    const server = await startServer({
      bin: join(home, 'node_modules/.bin/postil'),
      args: [await writeBook(folder), await writeArchive(join(folder, 'files.zim'), [pdf])],
      env: BARE_PATH,
      spawn: { cwd: home },
    });
    try {
      const text = async (path: string) => (await fetch(`${server.url}/${path}`)).text();
      const script = /type="module"[^>]*src="\W*(assets\/[^"]+\.js)"/.exec(await text(''))![1];
      expect(await text(script)).toContain('import');
      expect(await text(`content/${BOOK.name}/River`)).toContain('natural stream');
      // Only pdf.js's cMaps can tell these letters.
      expect(await text('api/library/files/parts/a.pdf')).toContain('河川');
      const user = await server.register();
      const note = { type: 'Annotation', bodyValue: 'Kept', target: `zim://${BOOK.work}/River` };
      const report = await server.call('POST', `/api/annotations/${BOOK.work}/import`, user, note);
      expect(report).toMatchObject({ imported: 1 });
      const request = { source: BOOK.name, budget: '1MB', topics: ['River'] };
      expect((await server.call('POST', '/api/zim/plan', user, request)).options[0].articles).toBeGreaterThan(
        0,
      );
    } finally {
      await server.stop();
    }
  });
});
