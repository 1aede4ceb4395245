import { shownFrame } from '../support/browser';
import { eventually } from '../support/wait';
import type { Device } from './device';

/** What a person does in a PDF. There each word is a node of its own, and marks are boxes over the words. */
export function inPdf(device: Device) {
  const { page } = device;
  const sheet = (number: number) => device.article.locator(`.sheet[data-page="${number}"]`);
  const word = (number: number, text: string) => sheet(number).getByText(text, { exact: true }).first();
  const layer = (selector: string) => device.article.locator('..').locator(`postil-layer ${selector}`);

  async function drag(from: readonly [number, number], ...path: (readonly [number, number])[]) {
    // Chromium may take a press between two pixels for the start of dragging a letter away.
    await page.mouse.move(Math.round(from[0]), Math.round(from[1]));
    await page.mouse.down();
    for (const point of path) await page.mouse.move(...point, { steps: 3 });
    await page.mouse.up();
  }

  /** The words under the boxes whose class begins so, on the pages that are at hand. */
  const painted = async (look = 'postil-mark-') =>
    (await shownFrame(page)).evaluate((look) => {
      const boxes = [
        ...document.querySelector('postil-layer')!.shadowRoot!.querySelectorAll(`[class^=${look}]`),
      ];
      const rects = boxes.map((box) => box.getBoundingClientRect());
      const isUnder = ({ x, y, width, height }: DOMRect) =>
        rects.some(
          (r) =>
            x + width / 2 > r.left &&
            x + width / 2 < r.right &&
            y + height / 2 > r.top &&
            y + height / 2 < r.bottom,
        );
      return [...document.querySelectorAll('.text span')]
        .filter((span) => span.textContent !== ' ' && isUnder(span.getBoundingClientRect()))
        .map((span) => span.textContent)
        .join(' ');
    }, look);

  return {
    sheet,
    word,
    layer,
    drag,
    painted,
    expectPainted: (words: string, look?: string) =>
      eventually(async () => expect(await painted(look)).toBe(words)),
    isAt: (label: string) =>
      eventually(async () => expect(await device.field('Go to page').inputValue()).toBe(label)),

    /** By the number that is printed on it. */
    async goTo(label: string) {
      await device.field('Go to page').fill(label);
      await page.keyboard.press('Enter');
    },

    /** From one word to another, each with its page counted from 1. On a phone the handles' work is done for it. */
    async select(
      [firstPage, first]: [number, string],
      [lastPage, last]: [number, string] = [firstPage, first],
    ) {
      const [start, end] = [word(firstPage, first), word(lastPage, last)];
      await start.evaluate((span) => scrollBy(0, span.getBoundingClientRect().top - innerHeight / 4));
      const [a, b] = [(await start.boundingBox())!, (await end.boundingBox())!];
      if (device.isPhone) {
        await page.touchscreen.tap(a.x + 1, a.y + a.height / 2);
        await start.evaluate((span) => getSelection()!.collapse(span.firstChild, 0));
        await end.evaluate((span) => getSelection()!.extend(span.firstChild!, span.textContent!.length));
      } else await drag([a.x + 1, a.y + a.height / 2], [b.x + b.width - 0.5, b.y + b.height / 2]);
      await page.getByRole('toolbar', { name: 'Selection' }).waitFor();
    },
  };
}
