import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { findProgram } from '../support/programs';
import { freePort } from '../support/services';
import { describeWith } from '../support/shared-data';
import { eventually } from '../support/wait';
import { startWebDriver } from '../support/webdriver';

const driverProgram = findProgram('geckodriver');

export const describeWithFirefox = describeWith('Firefox and geckodriver', driverProgram !== undefined);

/** `school.test` is loopback. Every other name goes to a proxy that refuses it, so none is even looked up. */
const loopbackOnly = (proxyPort: number) => ({
  'network.dns.localDomains': 'school.test',
  'network.proxy.type': 1,
  'network.proxy.http': '127.0.0.1',
  'network.proxy.http_port': proxyPort,
  'network.proxy.ssl': '127.0.0.1',
  'network.proxy.ssl_port': proxyPort,
  'network.proxy.no_proxies_on': 'school.test',
  'network.proxy.allow_bypass': false,
  'network.proxy.failover_direct': false,
  'network.trr.mode': 5,
  'network.captive-portal-service.enabled': false,
  'network.connectivity-service.enabled': false,
});

const PREFERENCES = {
  // The driver turns connection hints off. An everyday profile follows them.
  'network.http.speculative-parallel-limit': 6,
  'dom.ipc.processPrelaunch.enabled': false,
};

/** The words of the article, each with its box. A word of a script without spaces is one character. */
const WORDS = `const words = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode())
    for (const { 0: text, index } of walker.currentNode.data.matchAll(/\\p{sc=Han}|[\\p{L}\\d]+/gu)) {
      const range = new Range();
      range.setStart(walker.currentNode, index);
      range.setEnd(walker.currentNode, index + text.length);
      words.push({ text, box: range.getBoundingClientRect() });
    }`;

/** Headless Firefox, and what a person does in it. */
export async function startFirefox() {
  const home = mkdtempSync(join(tmpdir(), 'postil-firefox-'));
  const proxy = createServer((_request, reply) => reply.writeHead(403).end());
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  const prefs = { ...loopbackOnly((proxy.address() as AddressInfo).port), ...PREFERENCES };
  const firefox = await startWebDriver(driverProgram!, {
    // conda-forge's `firefox` is a script, which the driver refuses. The last setting stops Firefox if it calls another machine.
    env: {
      PATH: `${join(dirname(driverProgram!), 'FirefoxApp')}:${process.env.PATH}`,
      HOME: home,
      TMPDIR: home,
      MOZ_DISABLE_NONLOCAL_CONNECTIONS: '1',
    },
    args: [`--websocket-port=${await freePort()}`],
    capabilities: {
      alwaysMatch: { 'moz:firefoxOptions': { args: ['--headless', '--width=1280', '--height=880'], prefs } },
    },
    async cleanUp() {
      proxy.close().closeAllConnections();
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  });
  const press = (name: string) =>
    firefox.click(`//button[@aria-label="${name}" or normalize-space()="${name}"]`);

  return {
    ...firefox,
    press,
    sees: (text: string) => eventually(async () => expect(await firefox.text('body')).toContain(text)),
    seesInArticle: (text: string) =>
      eventually(async () =>
        expect(await firefox.inArticle('return document.body.innerText')).toContain(text),
      ),
    /** Within the app, with no new load of the page. */
    navigate: (path: string) => firefox.run('history.pushState(null, "", arguments[0])', path),

    /** Drags the mouse from one word to a later one. Both must be on view. */
    select: (first: string, last: string) =>
      eventually(async () => {
        const frame = await firefox.run(
          'return document.querySelector(".article-frame").getBoundingClientRect()',
        );
        const [from, to] = await firefox.inArticle(
          `${WORDS}
          const at = words.findIndex(({ text }) => text === arguments[0]);
          getSelection().removeAllRanges();
          return [words[at].box, words.slice(at).find(({ text }) => text === arguments[1]).box]`,
          first,
          last,
        );
        const move = (x: number, { y, height }: DOMRect) => ({
          type: 'pointerMove',
          x: Math.round(frame.x + x),
          y: Math.round(frame.y + y + height / 2),
        });
        const [down, up] = ['pointerDown', 'pointerUp'].map((type) => ({ type, button: 0 }));
        const actions = [move(from.left + 1, from), down, move(from.right, from), move(to.right - 1, to), up];
        await firefox.send('/actions', { actions: [{ type: 'pointer', id: 'mouse', actions }] });
        // The page may have moved meanwhile, as when a panel opens.
        expect(await firefox.inArticle('return String(getSelection())')).toMatch(
          new RegExp(`^${first}[^]*${last}$`),
        );
      }),

    /** The words that lie under a mark's box, in the page's order. Firefox 115 has no CSS highlights. */
    expectPainted: (words: string) =>
      eventually(async () =>
        expect(
          await firefox.inArticle(`${WORDS}
            const marks = [...document.querySelector('postil-layer').shadowRoot.querySelectorAll('[class^=postil-mark-]')]
              .map((mark) => mark.getBoundingClientRect());
            const isUnder = ({ box: { x, y, width, height } }) => marks.some((mark) =>
              Math.abs(x + width / 2 - mark.x - mark.width / 2) < mark.width / 2 &&
              Math.abs(y + height / 2 - mark.y - mark.height / 2) < mark.height / 2);
            return words.filter(isUnder).map(({ text }) => text).join(' ')`),
        ).toBe(words),
      ),

    async look(name: string) {
      const folder = process.env.POSTIL_SCREENSHOTS;
      if (!folder) return;
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `firefox-${name}.png`), await firefox.send('/screenshot'), 'base64');
    },
  };
}
export type Firefox = Awaited<ReturnType<typeof startFirefox>>;
