import { describeWithBrowser, PHONE } from '../support/browser';
import { describeWithSharedData, sharedPath } from '../support/shared-data';
import type { Device } from './device';
import { inPdf } from './pdf-device';
import { useStage } from './stage';

const [OLD, NEW] = ['libretexts.org_en_math_2017-01', 'libretexts.org_en_math_2019-04'];
const SHELF = 'zimgit-shelf_en_2024-08';
const SECTION = 'index/page_13216';
const PDF_PAGE = 'files/Discrete%20Mathematics.pdf/page/200';
const CHAPTER = 'files/discrete-3.epub/EPUB/xhtml/ch_graphtheory.xhtml';
const ACROSS_FORMULAS = String.raw`number of vertices (\(v\)), the number of edges (\(e\)) and the number of faces`;

async function writeOnSelection(device: Device, note: string) {
  await device.press('Note');
  await device.field('Note').fill(note);
  await device.press('Done');
}

/** On a phone the sheet of notes covers half of the text. */
async function closeNotes(device: Device) {
  if (device.isPhone && (await device.page.locator('.notes-panel').isVisible())) await device.press('Notes');
}

describeWithBrowser('a study group on a real textbook', () =>
  describeWithSharedData('in LibreTexts, a PDF and an EPUB', () => {
    const stage = useStage({ archives: () => [sharedPath('textbooks')] });

    test('two members annotate apart, see each other’s notes, and move to the next edition', async () => {
      const { server } = stage;
      const [owner, member] = [await server.register(), await server.register()];
      const groups = [
        await server.createGroup(owner, [member], 'libretexts.org_en_math'),
        await server.createGroup(owner, [member], 'zimgit-shelf_en'),
      ];
      const [desk, phone] = [await stage.signedIn(owner), await stage.signedIn(member, PHONE)];
      const both = (act: (device: Device) => Promise<unknown>) => Promise.all([desk, phone].map(act));
      await both(async (device) => {
        for (const group of groups) {
          await device.navigate(`/groups/${group}`);
          await device.follow(/^Read /);
          await device.page.locator('.shelf-title').first().waitFor();
        }
        await device.navigate(`/read/${SHELF}/${CHAPTER}`);
        await device.articleShown('Königsberg');
      });

      // The phone keeps two books without opening the pages that it will mark.
      for (const [archive, path] of [
        [OLD, 'index/page_2'],
        [SHELF, 'files/Discrete%20Mathematics.pdf'],
      ] as const) {
        await phone.turnTo(archive, path);
        await phone.press('Outline');
        await phone.press('Keep book offline');
        await phone.button('Stop keeping offline').waitFor({ timeout: 120_000 });
        await phone.press('Close the outline');
      }
      await phone.setOffline(true);

      await both((device) => device.turnTo(OLD, SECTION));
      await phone.writeNote('you can only count faces', 'Even on a sphere?');
      await desk.select('number of vertices (', 'and the number of faces');
      await writeOnSelection(desk, 'So $v - e + f = 2$, for $5 or less');
      await closeNotes(phone);

      await both((device) => device.turnTo(SHELF, PDF_PAGE));
      await inPdf(phone).select([200, 'magnetic'], [200, 'alphabet']);
      await writeOnSelection(phone, 'Two boxes will do');
      await inPdf(desk).select([200, 'monochromatic']);
      await writeOnSelection(desk, 'Use the pigeonhole principle');
      await closeNotes(phone);

      await both((device) => device.turnTo(SHELF, CHAPTER));
      await phone.writeNote('seven bridges', 'Are they still there?');
      await desk.highlight('two islands');
      await phone.status(/Offline/);
      await desk.expectPainted(['two islands']);

      await phone.setOffline(false);
      await both(async (device) => {
        await device.status('All saved');
        await device.expectPainted(['seven bridges', 'two islands']);
        await device.openCard('Are they still there?');
        await device.look('textbook-epub');

        await device.turnTo(SHELF, PDF_PAGE);
        await inPdf(device).expectPainted('magnetic alphabet monochromatic');
        await device.openCard('Two boxes will do');
        await device.card('Use the pigeonhole principle').waitFor();
        await inPdf(device).layer('.count').nth(1).waitFor();
        // Both notes are on the page on which the next section begins, but above its heading.
        const counted = device.page.locator('.outline li:has([data-count="2"]) + li');
        if (!device.isPhone) await device.sees('Euler Paths and Circuits', counted);
        await device.look('textbook-pdf');

        await device.turnTo(NEW, SECTION);
        await device.articleShown('WARNING: you can only count faces');
        await device.expectPainted([ACROSS_FORMULAS, 'you can only count faces']);
        const card = await device.openCard('for $5 or less');
        await device.card('Even on a sphere?').waitFor();
        // Two formulas in the quote, and one in the note.
        await card.locator('math').nth(2).waitFor();
        expect(await card.locator('math').count()).toBe(3);
        expect(await device.page.getByText('Needs reattach').count()).toBe(0);
        await device.look('textbook-libretexts');
      });
    }, 240_000);
  }),
);
