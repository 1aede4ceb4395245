import { readFileSync } from 'node:fs';
import { strFromU8, unzipSync } from 'fflate';
import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData } from '../support/shared-data';
import { eventually } from '../support/wait';
import {
  CLASS_STAGE,
  type SeededClass,
  seedClass,
  targetsOn,
  TEXTBOOK,
  writeNotes,
} from './class/seed-class';
import type { Device } from './device';
import { useStage } from './stage';

const textsOf = (device: Device, selector: string) => device.page.locator(selector).allInnerTexts();
const expectTexts = (device: Device, selector: string, texts: unknown[]) =>
  eventually(async () => expect(await textsOf(device, selector)).toEqual(texts));

async function saved(device: Device) {
  const [file] = await Promise.all([device.page.waitForEvent('download'), device.press('Save the file')]);
  return readFileSync(await file.path());
}

describeWithBrowser('revision', () =>
  describeWithSharedData('in a class', () => {
    const stage = useStage(CLASS_STAGE);
    let seeded: SeededClass;
    beforeAll(async () => void (seeded = await seedClass(stage.server)));

    test('the notebook: own threads in the book’s order, bulk actions, Back, lost places and Obsidian', async () => {
      const [amina] = seeded.learners;
      const { server } = stage;
      const planar = await targetsOn(TEXTBOOK.busyPage);
      const gone = { work: TEXTBOOK.work, path: 'index/gone', title: 'Gone', archiveId: 'older' };
      const stroke = {
        tool: 'pen' as const,
        color: 'blue' as const,
        width: 1,
        box: [1, 1] as [number, number],
        points: [0, 0, 1],
      };
      await writeNotes(server, seeded.layerId, amina, [
        { kind: 'highlight', target: planar('Polyhedra\nInvestigation') },
        { kind: 'link', target: planar('convex polyhedron'), linkTo: gone, color: 'green' },
        ...Array.from({ length: 5 }, () => ({
          kind: 'drawing' as const,
          target: planar('dodecahedron'),
          strokes: [stroke],
        })),
        {
          kind: 'page-note',
          target: planar(),
          reattached: { work: 'zoology', path: 'Bee' },
          note: 'Moved away',
        },
      ]);
      const device = await stage.signedIn(amina);
      await device.follow('Notebook');
      await expectTexts(device, '.page-heading h3', [
        '4.2: Trees',
        TEXTBOOK.busyTitle,
        '4.4: Coloring',
        'Bee',
      ]);
      await device.sees('Polyhedra', device.page.locator('.page-heading h4'));
      await device.card('Yes, on the number of edges.').waitFor();
      await device.button('Delete 5 strokes').waitFor();
      expect(await device.card('List two of each.').count()).toBe(0);
      await device.look('notebook-mine');

      const colors = () =>
        device.page.locator('.note-card').evaluateAll((all) => all.map((each) => each.dataset.color));
      const before = await colors();
      await device.press('Select');
      await device.press('Select all');
      await device.press('Colour');
      await device.press('Change to orange');
      await eventually(async () =>
        expect(await device.card('Redraw before').getAttribute('data-color')).toBe('orange'),
      );
      await device.look('notebook-selecting');
      await device.press('Undo');
      await eventually(async () => expect(await colors()).toEqual(before));
      await device.press('Done');

      await device.press('Export');
      await device.dialog.getByRole('radio', { name: 'Obsidian' }).check();
      const files = unzipSync(new Uint8Array(await saved(device)));
      const text = strFromU8(
        files[Object.keys(files).find((name) => name.endsWith('/4.3 Planar Graphs.md'))!],
      );
      expect(Object.keys(files)).toHaveLength(4);
      expect(text).toMatch(
        new RegExp(`Induction on what[^]*${amina.name} .* #proof[^]*${seeded.teacher.name}`),
      );
      const twoLines = /> Polyhedra\n>\n> Investigation/;
      const route = `${server.url}/api/annotations/${TEXTBOOK.work}/export?format=markdown&layer=${seeded.layerId}`;
      expect(text).toMatch(twoLines);
      expect(
        await (await fetch(route, { headers: { authorization: `Bearer ${amina.token}` } })).text(),
      ).toMatch(twoLines);
      const address = /Redraw before counting\.\n\n.*\((http\S+)\)/.exec(text)![1];

      await device.press('Show only green');
      await device.card('Links to').waitFor();
      await eventually(async () => expect(await device.card('Moved away').count()).toBe(0));
      await device.press('Show only green');
      await device.press('Filters');
      await device.field('Archive').selectOption('zoology');
      await expectTexts(device, '.note-text', ['Moved away']);
      await device.field('Archive').selectOption('');

      await device.press(/^All \d+$/);
      await device.press(/^Show more/);
      const far = device.page.getByRole('link', { name: 'Think of placing the polyhedron' }).first();
      await far.scrollIntoViewIfNeeded();
      await device.look('notebook-all');
      await device.activate(far);
      await device.articleShown();
      await device.page.goBack();
      await eventually(async () =>
        expect(
          await far.evaluate((link) => {
            const { top } = link.getBoundingClientRect();
            return [link === document.activeElement, top > 0 && top < innerHeight];
          }),
        ).toEqual([true, true]),
      );

      await device.press('Needs reattach 1');
      await device.follow('Link to another passage');
      await device.navigate(`/read/${TEXTBOOK.archive}/index/page_99461`);
      await device.articleShown('Four Color Theorem');
      await device.select('Four Color Theorem');
      await device.press('Reattach here');
      await device.navigate('/notebook');
      await device.card('Links to 4.4: Coloring').waitFor();
      await device.button('Needs reattach 0').waitFor();

      await device.navigate(address.slice(device.url.length));
      await device.page.locator('[data-active]', { hasText: 'Redraw before counting.' }).first().waitFor();
    });

    test('cards are made, revised offline on two devices, merged, kept private and exported for Anki', async () => {
      const [amina] = seeded.learners;
      const [laptop, phone] = [await stage.signedIn(amina), await stage.signedIn(amina, PHONE)];
      await laptop.navigate('/notebook');
      await laptop.press('Make a card', laptop.card('Yes, on the number of edges.'));
      await laptop.press('Save the card');
      await laptop.sees('Write a question.');
      await laptop.field('Question').fill('What does the proof of $v-e+f=2$ count?');
      await laptop.press('Save the card');

      await phone.navigate('/notebook');
      await phone.press('Make a card', phone.card('Redraw before counting.'));
      await phone.press('Hide words');
      await phone.press('planar', phone.dialog);
      await phone.look('card-blanks');
      await phone.press('Save the card');
      for (const device of [phone, laptop]) await device.status('All saved');
      for (const device of [phone, laptop]) {
        await device.navigate('/revision');
        await device.sees('2 cards for today');
        await device.look('revision');
        await device.setOffline(true);
        await device.follow('Revise');
      }

      await laptop.sees('What does the proof of');
      expect(await textsOf(laptop, '.review-card')).toEqual([expect.not.stringContaining('number of edges')]);
      await laptop.page.keyboard.press('Space');
      await laptop.sees('Yes, on the number of edges.');
      await laptop.look('review');
      await laptop.page.keyboard.press('1');
      await laptop.page.locator('.blank').waitFor();
      await laptop.press('Undo');
      await laptop.sees('What does the proof of');
      for (const device of [laptop, phone]) {
        await device.press('Show the answer');
        await device.press(/^Easy \d+ days$/);
        await device.sees('1 card left');
      }
      await phone.press('Show the answer');
      await expectTexts(phone, '.review-card mark', ['planar']);
      await phone.look('review');
      await phone.press(/^Easy/);
      await phone.sees(/2 cards come back in \d+ days/);

      await phone.setOffline(false);
      await phone.status('All saved');
      await laptop.setOffline(false);
      await laptop.sees('Done for today');
      await laptop.status('All saved');
      const { postil } = await stage.server.call('GET', '/api/account/export', amina);
      expect(postil.cards.map(({ reviews }: any) => reviews.length).sort()).toEqual([1, 2]);
      const ofClass = `/api/annotations/${TEXTBOOK.work}/export?layer=${seeded.layerId}`;
      expect(JSON.stringify(await stage.server.call('GET', ofClass, seeded.teacher))).not.toContain(
        'What does the proof',
      );

      await laptop.follow('All cards');
      await laptop.press('Export for Anki');
      expect((await saved(laptop)).toString()).toMatch(/"Cloze".*\{\{c1::planar\}\}/);
    });
  }),
);
