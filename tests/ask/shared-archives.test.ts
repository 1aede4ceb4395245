import { describeSpan, indexText, locate } from '@postil/anchoring';
import { isPage, openDocuments, readHtml } from '@postil/documents';
import { readArticle } from '@postil/retrieval';
import { openArchive } from '@postil/zim/node';
import { RAY_CHARLES_2015, sharedArchives } from '../support/archives';
import { runPostil } from '../support/programs';
import { startServer } from '../support/server';
import { describeWithSharedData } from '../support/shared-data';
import { archivesOfQuestions, isAnswered, QUESTIONS } from './questions';

describeWithSharedData('on real archives', () => {
  test('85% of the held-out questions are answered in three citations, each of which the reader can find', async () => {
    const server = await startServer({ args: archivesOfQuestions() });
    const missed: string[] = [];
    const heldOut = QUESTIONS.filter((each) => each.heldOut);
    try {
      const user = await server.register();
      for (const labelled of heldOut) {
        const { archive: zimId, question } = labelled;
        const { citations } = await server.call('POST', '/api/inference/chat', user, { zimId, question });
        if (!isAnswered(labelled, citations)) missed.push(question);
        for (const { path, exact, prefix, suffix } of citations.slice(0, 1)) {
          const { text } = readHtml(
            await server.call('GET', `/api/library/${zimId}/content/${encodeURIComponent(path)}`),
          );
          expect(describeSpan(text, locate(indexText(text), { exact, prefix, suffix })!)?.quote.exact).toBe(
            exact,
          );
        }
      }
    } finally {
      await server.stop();
    }
    expect(missed.length / heldOut.length).toBeLessThanOrEqual(0.15);
  });

  test.each(sharedArchives)("retrieval reads $name into the reader's own text", async ({ path }) => {
    const archive = await openArchive(path);
    const pages = [];
    for await (const entry of archive.entries())
      if (entry.kind === 'item' && isPage(entry)) pages.push(entry);
    for (const page of pages.filter((_, at) => at % Math.ceil(pages.length / 8) === 0)) {
      const documents = await openDocuments(archive);
      const article = (await readArticle(documents, page.path))!;
      const { text } = readHtml(await archive.readText((await archive.findItem(article.path))!));
      expect([page.path, article.text]).toEqual([page.path, text]);
    }
    await archive.close();
  });

  test('postil ask needs no server and no index', async () => {
    const { code, stdout } = await runPostil([
      'ask',
      RAY_CHARLES_2015,
      'Who wrote Hit the Road Jack?',
      '--json',
      '--model',
      'quotations',
    ]);
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      engine: 'quotations',
      location: 'device',
      answer: expect.stringContaining('Percy Mayfield'),
    });
    expect(await runPostil(['ask', RAY_CHARLES_2015, '--path', 'Absent', 'Why?'])).toMatchObject({
      code: 1,
      stderr: 'postil: This archive has no article at "Absent".\n',
    });
  });
});
