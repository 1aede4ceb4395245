import { join } from 'node:path';
import { article, temporaryFolder, writeArchive } from '../support/archives';
import { describeWithBrowser, PHONE } from '../support/browser';
import { type Harness, startHarness } from './harness';

const parts = Array.from(
  { length: 400 },
  (_, n) => `<h2 id="s${n}">Part ${n}</h2><p>${'Some words. '.repeat(20)}<b style="color:red">Red</b></p>`,
).join('');
const PAGES = [
  article('based', 'Based', `<a href="next">Next</a><section>${parts}</section><base href="deep/">`),
  article('long', 'Long', `<section>${parts}</section>`),
  article(
    'late',
    'Late',
    `<div hidden>${'<p>Unseen words</p>'.repeat(3000)}</div><section>${parts}</section>`,
  ),
];

/** Notes the page as it is whenever the frame asks for it to be drawn, and whether a task ever met it all in view. */
function watchFrame() {
  const firstOnView = () =>
    [...document.querySelectorAll('h2')].find((each) => each.getBoundingClientRect().top > 0)!;
  const look = () => ({
    laidOut: [...document.querySelectorAll('h2')].filter((each) => each.checkVisibility()).length,
    top: Math.round(firstOnView().getBoundingClientRect().top),
    heading: firstOnView().id,
    red: getComputedStyle(firstOnView().nextElementSibling!.querySelector('b')!).color,
  });
  const seen = { look, presented: [] as object[], wasBare: false };
  Object.assign(window, { seen });
  const { postMessage } = MessagePort.prototype;
  MessagePort.prototype.postMessage = function (message) {
    if (message?.type === 'present') seen.presented.push(look());
    const isBare = document.querySelector('h2') && !document.querySelector('[data-postil-put-off]');
    // A slice of work ends with an empty message.
    if (message === null && isBare && seen.presented.length === 0) seen.wasBare = true;
    return Reflect.apply(postMessage, this, [message]);
  };
}

describeWithBrowser('a long page', () => {
  const folder = temporaryFolder();
  let harness: Harness;
  async function open(path: string, options?: object) {
    const phone = await harness.newReader(PHONE, watchFrame);
    const { outline } = await phone.open('book', path, options);
    expect(outline).toHaveLength(401);
    return phone.inside.evaluate<any>('({ ...seen, look: undefined, whole: seen.look() })');
  }

  beforeAll(async () => {
    harness = await startHarness({ book: await writeArchive(join(folder, 'book.zim'), PAGES) });
  });
  afterAll(() => harness.stop());

  test('is drawn before most of it is laid out, and looks the same once it all is', async () => {
    const { presented, whole } = await open('long');
    expect(presented).toHaveLength(1);
    expect(presented[0].laidOut).toBeLessThan(120);
    expect(whole).toEqual({ ...presented[0], laidOut: 400 });
  });

  test('whose start is hidden does not show it, even for a moment', async () => {
    const { presented, whole } = await open('late');
    expect(presented).toEqual([]);
    expect(whole.top).toBeLessThan(800);
  });

  test('that opens at a reading place gives the browser no chance to lay it all out first', async () => {
    const { wasBare, whole } = await open('long', { position: 80_000 });
    expect(whole.heading).toMatch(/^s3\d\d$/);
    expect(wasBare).toBe(false);
  });

  test('is drawn first at the reading place that it gave, and stays there', async () => {
    const phone = await harness.newReader(PHONE);
    await phone.open('book', 'long');
    await phone.inside.evaluate('scrollTo(0, 50_050)');
    const { position } = await phone.take('onScroll');

    const { presented, whole } = await open('long', { position });
    expect(presented[0].laidOut).toBeLessThan(10);
    expect(whole).toEqual({ ...presented[0], laidOut: 400 });
  });

  test('has its links follow a <base> at its end', async () => {
    const phone = await harness.newReader(PHONE);
    await phone.open('book', 'based');
    await phone.inside.tap('a');
    expect((await phone.take('onNavigate')).path).toBe('deep/next');
  });
});
