import { describeWithBrowser, PHONE, SHOWN_FRAME } from '../../support/browser';
import { describeWithSharedData } from '../../support/shared-data';
import { eventually } from '../../support/wait';
import type { Device } from '../device';
import { useStage } from '../stage';
import { BUSY_SENTENCE, CLASS_STAGE, type SeededClass, seedClass, TEXTBOOK } from './seed-class';

const BUSY_PAGE = `/read/${TEXTBOOK.archive}/${TEXTBOOK.busyPage}`;

const counts = (device: Device) => device.article.locator('..').locator('postil-layer .count');
const heading = (device: Device, quote: string) =>
  device.page.locator('.passage-heading', { hasText: quote });
const cardCount = (device: Device, count: number) =>
  eventually(async () => expect(await device.page.locator('.note-card').count()).toBe(count));

/** Whether all of a box lies within another, from top to bottom. */
const liesIn = (inner, outer) =>
  inner.y >= outer.y - 1 && inner.y + inner.height <= outer.y + outer.height + 1;

const inList = (device: Device, row: ReturnType<Device['card']>) =>
  eventually(async () =>
    expect(liesIn(await row.boundingBox(), await device.page.locator('.margin-list').boundingBox())).toBe(
      true,
    ),
  );

describeWithBrowser('a page with a class’s 150 notes', () =>
  describeWithSharedData('in the textbook', () => {
    const stage = useStage(CLASS_STAGE);
    let school: SeededClass;
    beforeAll(async () => void (school = await seedClass(stage.server)));

    async function open(person, options?) {
      const device = await stage.signedIn(person, options);
      await device.navigate(BUSY_PAGE);
      await device.articleShown('WARNING');
      await counts(device).and(device.article.locator('..').locator('[data-count="29"]')).waitFor();
      return device;
    }

    test('is counted, grouped, followed and filtered, and a link opens a reply that has lost its note', async () => {
      const { teacher, learners, layerId, notes } = school;
      const device = await open(learners[29]);
      const { page } = device;
      const panel = page.locator('.notes-panel');
      const outline = page.getByRole('navigation', { name: 'Outline' });
      const countIn = (title: string) => outline.locator('li', { hasText: title }).getByRole('img');
      await device.look('busy-top');
      await eventually(async () =>
        expect(parseInt((await device.button('Unread').getAttribute('aria-description'))!)).toBeLessThan(133),
      );

      expect(await device.painted(/crowd-3/)).toContain(BUSY_SENTENCE);
      expect(await device.painted(/crowd-1/)).toContain('it divides the plane into regions called faces');
      for (const [title, count] of [
        [TEXTBOOK.busyTitle, 140],
        ['4.2: Trees', 3],
        ['Non-planar Graphs', 40],
      ] as const)
        await eventually(async () =>
          expect(await countIn(title).getAttribute('aria-label')).toBe(`${count} notes`),
        );

      await device.locate('Think of placing the polyhedron');
      await inList(device, heading(device, 'Think of placing the polyhedron'));
      await device.look('busy-followed');

      await page.mouse.click(...(await device.locate('only count faces')).from);
      await inList(device, heading(device, BUSY_SENTENCE));
      await device.sees('29 notes', heading(device, BUSY_SENTENCE));
      const cardsUnder = await heading(device, BUSY_SENTENCE).evaluate((row) => {
        const rows = [...row.parentElement!.children];
        return rows.slice(rows.indexOf(row) + 1).findIndex((each) => !each.matches('.note-card'));
      });
      expect(cardsUnder).toBe(29);
      expect(await panel.getByText('you can only count faces').count()).toBe(1);
      await device.sees(/Grace Okafor\s*Teacher/, device.card('most common mistake'));
      await device.look('busy-open');

      await device.press('Teacher');
      await cardCount(device, 6);
      await eventually(async () => expect(await counts(device).count()).toBe(5));
      await device.expectPainted([], /crowd/);
      await device.press('Show all');

      await device.press('Filter');
      await device.field('Search these notes').fill('PINS');
      await device.sees(/^\d+ of 140$/);
      expect(await device.card(/^(?![^]*string and pins)/).count()).toBe(0);
      await device.field('Search these notes').fill('');
      await device.field('Tag').selectOption('proof');
      await device.field('Person').selectOption(learners[0]!.id);
      await device.sees('Induction on what');
      await cardCount(device, 1);
      expect(new URL(page.url()).searchParams.get('person')).toBe(learners[0]!.id);
      await device.look('busy-filtered');
      await device.press('Show all');

      await page.getByRole('button', { name: /^16 people wait for an answer · Each face must/ }).click();
      const question = device.card('Why at least 3?');
      await inList(device, heading(device, 'Each face must'));
      await device.press('Me too', question);
      await question.locator('[data-count="12"]').waitFor();
      await page.getByRole('button', { name: /^17 people wait/ }).waitFor();

      await device.openCard('Why at least 3?');
      expect(await device.button('Mark as answered').count()).toBe(0);
      await device.press('Open this note', question.locator('.replies'));
      await page.evaluate(() =>
        addEventListener('copy', ({ target }) => (document.title = (target as HTMLInputElement).value)),
      );
      await device.press('Copy link', question.locator('.replies'));
      await device.sees('Link copied');
      const link = await page.title();
      const { id, author } = notes.find(({ draft }) => draft.note?.startsWith('Why at least 3?'))!;
      await stage.server.call('PUT', `/api/layers/${layerId}/hidden/${author.id}/${id}`, teacher);
      await device.goto(link.slice(device.url.length));
      await device.sees('Reply to a note that a moderator hid', page.locator('.note-card[data-active]'));
      await inList(device, device.card('no double edges'));
      await device.sees('6 notes', heading(device, 'Each face must'));
      expect(await page.getByText('Why at least 3?').count()).toBe(0);
      await device.look('busy-hidden');

      await device.navigate(`${BUSY_PAGE}?mark=${layerId}/${author.id}/${id}`);
      await device.sees('The note in this link was deleted or hidden');

      // What was seen before the new load stays seen.
      await device.press('Unread');
      await device.press('Filter');
      await device.field('Search these notes').fill('Read up to');
      await device.sees('No notes match');
      await device.field('Search these notes').fill('larger than pentagons');
      await device.sees('5 of 140');
    });

    test('the teacher sees who has the page open, from when their notes go to the class', async () => {
      const pupil = school.learners[5]!;
      const [learner, teacher] = [await open(pupil), await open(school.teacher)];
      const readingNow = teacher.page.getByText(/^Reading now/);
      expect(await readingNow.count()).toBe(0);
      await learner.press('Write in Discrete Mathematics 11B');
      await teacher.sees(`Reading now: ${pupil.name}`);
    });

    test('on a phone, a question is asked and settled with its passage on view', async () => {
      const phone = await open(school.learners[0], PHONE);
      const { page } = phone;
      expect(await page.locator('.reader-tools .button').allInnerTexts()).toEqual([
        'Back',
        'Outline',
        'Ask',
        'Notes',
        'More',
      ]);
      const words = 'This is not a coincidence';
      const boxOfWords = () =>
        phone.article.evaluate(() => {
          const [active] = [...CSS.highlights].flatMap(([name, ranges]) =>
            /active/.test(name) ? [...ranges] : [],
          );
          const range = new Range();
          range.setStart(active!.startContainer, active!.startOffset);
          range.setEnd(active!.endContainer, active!.endOffset);
          return range.getBoundingClientRect().toJSON();
        });
      const staysOnView = () =>
        eventually(async () => {
          const { height } = (await page.locator(SHOWN_FRAME).boundingBox())!;
          expect(height).toBeLessThan(page.viewportSize()!.height / 2);
          expect(liesIn(await boxOfWords(), { y: 0, height })).toBe(true);
        });

      await phone.select(words);
      // Down to where the sheet will be.
      await phone.article.evaluate(() => scrollBy(0, -innerHeight / 2));
      await phone.look('busy-selection');
      await phone.press('Question');
      await phone.press('Discrete Mathematics 11B', phone.dialog);
      await phone.field('Note').fill('Why is it not?');
      await staysOnView();
      await phone.look('busy-asking');
      // As a keyboard does.
      await page.setViewportSize({ width: 360, height: 420 });
      await staysOnView();
      await phone.look('busy-keyboard');
      await page.setViewportSize(PHONE.viewport);
      await phone.press('Done');

      const card = phone.card('Why is it not?');
      await phone.sees('Open question', card);
      await phone.look('busy-asked');
      await phone.press('Mark as answered', card);
      await phone.sees('Answered', card);
      await phone.press('Open it again', card);
      await phone.sees('Open question', card);
      expect(await card.locator('.replies').count()).toBe(0);

      await phone.press('Close the notes');
      await phone.locate('only count faces');
      await phone.look('busy-text');
      await phone.activate(phone.article.locator('..').locator('postil-layer [data-count="29"]'));
      await inList(phone, heading(phone, BUSY_SENTENCE));
      await staysOnView();
      await phone.look('busy-open');
      await phone.press('Make it a question', await phone.openCard('Redraw before counting'));
      await phone.sees('3 open questions', heading(phone, BUSY_SENTENCE));

      await phone.press('Filter');
      await phone.press('Mine');
      await phone.press('Questions');
      await cardCount(phone, 4);
      await phone.look('busy-filtered');
    });
  }),
);
