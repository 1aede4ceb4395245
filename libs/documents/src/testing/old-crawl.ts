import { drawPng } from '@postil/zim';
import type { Entries } from './archives';

const record = (...lines: string[]): Entries[string] => [
  'application/warc-headers',
  `WARC/1.0\r\n${lines.join('\r\n')}\r\n\r\n`,
];
const moved = (to: string) =>
  record('WARC-Type: response', '', 'HTTP/1.1 301 Moved Permanently', `location: ${to}`);

/** In the layout of warc2zim 1. */
export const OLD_CRAWL: Entries = {
  'A/index.html': '<script>\nwindow.mainUrl = "https://www.garden.test";\n</script><div id="loading"></div>',
  'A/404.html': '<h2>Sorry, page not found.</h2>',
  'H/www.garden.test/': moved('https://garden.test/'),
  'A/garden.test/': [
    'text/html',
    '<p>Welcome.</p><a href="/beans">Beans</a> <a href="/café/">Café</a>',
    'Garden',
  ],
  'H/garden.test/': record('WARC-Type: response', '', 'HTTP/1.1 200 OK', 'Content-Location: /beans/'),
  'H/garden.test/beans': moved('beans/'),
  'A/garden.test/beans/': [
    'text/html',
    '<p>Beans climb poles.</p><img src="../copy.png"><iframe src="/sowing/"></iframe>',
    'Beans',
  ],
  'A/garden.test/sowing/': '<p>Sow in May.</p><img data-lazy-src="seed.png">',
  'A/garden.test/sowing/seed.png': ['image/png', drawPng(50, 50, () => [120, 80, 0])],
  'A/garden.test/pulses': '<title>301 Moved Permanently</title><h1>Moved</h1>',
  'H/garden.test/pulses': moved('/beans'),
  'A/garden.test/shop': '<p>Moved to <a href="https://shop.test/">the shop</a>.</p>',
  'H/garden.test/shop': moved('https://shop.test/'),
  'H/garden.test/loop': moved('/loop/'),
  'H/garden.test/loop/': moved('/loop'),
  'A/garden.test/bean.png': ['image/png', drawPng(40, 40, () => [0, 160, 0])],
  'H/garden.test/copy.png': record(
    'WARC-Type: revisit',
    'WARC-Refers-To-Target-URI: https://garden.test/bean.png',
    '',
    'HTTP/1.1 200 OK',
  ),
  'A/garden.test/caf%C3%A9/': ['text/html', '<p>Tea and cake.</p>', 'Café'],
  'A/garden.test/a%2Cb': '<p>A list.</p>',
  'A/garden.test/list?page=2': '<p>The second page.</p>',
};
