import { type Page, picture } from '../support/archives';

const script = (path: string, content: string): Page => ({ path, mimeType: 'text/javascript', content });

/** Each ability writes its result into the page, so that any browser's driver can read it. */
const ABILITIES = `import { greeting } from './circle-a.js';
import lesson from 'lessons/one.json' with { type: 'json' };
const add = (html) => document.body.appendChild(Object.assign(document.createElement('div'), { innerHTML: html })).firstChild;
const once = (target, type) => new Promise((resolve) => target.addEventListener(type, resolve, { once: true }));
const until = async (test) => { while (!test()) await new Promise((resolve) => setTimeout(resolve, 20)); return test(); };
const abilities = {
  circle: () => greeting,
  json: () => lesson.title,
  lazy: async () => (await import('./parts/' + 'lazy.js')).where,
  classic: () => window.fromClassic,
  data: async () => (await import('data:text/javascript,export default 4')).default,
  meta: async () => (await (await fetch(new URL('../data/one.json', import.meta.url))).json()).title,
  request: async () => (await (await fetch(new Request(new URL('data/one.json', location.href)))).json()).title,
  async xhr() { const x = new XMLHttpRequest(); x.open('GET', 'data/one.json'); x.send(); await once(x, 'load'); return x.status + ' ' + (x.readyState === XMLHttpRequest.DONE); },
  compiled: () => Function('a', 'return a * 2')(eval('21')),
  // As Vue and Lit do.
  policy: () => add(window.trustedTypes ? trustedTypes.createPolicy('vue', { createHTML: (x) => x }).createHTML('<b>bold</b>') : '<b>bold</b>').localName,
  async database() {
    const opening = indexedDB.open('progress', 1);
    opening.onupgradeneeded = () => opening.result.createObjectStore('scores');
    await once(opening, 'success');
    const store = opening.result.transaction('scores', 'readwrite').objectStore('scores');
    store.add(9, 'quiz');
    const reading = store.getAll(IDBKeyRange.lowerBound('a'));
    await once(reading, 'success');
    return reading.result;
  },
  async sheet() {
    const link = Object.assign(document.createElement('link'), { rel: 'stylesheet', href: new URL('./part.css', import.meta.url).href });
    await once(document.head.appendChild(link), 'load');
    return getComputedStyle(add('<p class="part">Part</p>')).color;
  },
  async pictures() {
    const [written, set] = [add('<img src="dot.png">'), add('<img>')];
    set.setAttribute('src', 'dot.png');
    return until(() => written.naturalWidth === 3 && set.naturalWidth === 3);
  },
  async handler() { const button = add('<button onclick="this.textContent = \\'pressed\\'">Press</button>'); await null; button.click(); return button.textContent; },
  async inline() { document.head.append(Object.assign(document.createElement('script'), { text: 'window.added = 5' })); return until(() => window.added); },
  form() { const form = add('<form><button>Go</button></form>'); let heard = 0; form.onsubmit = () => heard++; form[0].click(); return heard; },
  layout: () => getComputedStyle(document.querySelector('#app')).position,
};
const found = {};
for (const [name, ability] of Object.entries(abilities)) found[name] = await (async () => ability())().catch(String);
document.body.dataset.found = JSON.stringify(found);`;

export const FOUND = {
  circle: 'hello from a',
  json: 'One',
  lazy: 'https://archive.invalid/assets/parts/lazy.js',
  classic: 'https://archive.invalid/assets/parts/lazy.js from https://archive.invalid/assets/classic.js',
  data: 4,
  meta: 'One',
  request: 'One',
  xhr: '200 true',
  compiled: 42,
  policy: 'b',
  database: [9],
  sheet: 'rgb(1, 2, 3)',
  pictures: true,
  handler: 'pressed',
  inline: 5,
  form: 1,
  layout: 'fixed',
};

const ROUTER = `<!doctype html><title>Course</title><h1></h1>
<a href="#/link" onclick="event.stopPropagation()">Link</a> <a href="abilities">Other page</a>
<button onclick="history.pushState({ n: 1 }, '', '#/pushed'); draw()">Push</button>
<button onclick="location.hash = '/hash'">Hash</button>
<button onclick="location['href'] = '#/unseen'">Unseen</button>
<button onclick="history.back()">Return</button>
<button onclick="window.location = 'plain'">Leave</button>
<script>
const draw = () => (document.querySelector('h1').textContent = 'At ' + (location.hash || 'home') + (history.state?.n ? ' with state' : ''));
addEventListener('hashchange', draw);
draw();
</script>`;

/** An archive that is all script, as a bundler makes one. */
export const APPLICATION: Page[] = [
  { path: 'router', title: 'Course', content: ROUTER },
  {
    path: 'abilities',
    content: `<!doctype html><title>Abilities</title><style>@media (min-width: 750px) { #app { position: fixed } }</style>
      <script type="importmap">{"imports":{"lessons/":"./data/"}}</script>
      <script type="module" src="assets/main.js"></script><script src="assets/classic.js"></script>
      <div id="app"></div><noscript>Please turn JavaScript on.</noscript>`,
  },
  { path: 'plain', content: '<title>Plain</title><p>No script here.' },
  script('assets/main.js', ABILITIES),
  script(
    'assets/circle-a.js',
    `export { greeting } from './circle-b.js'; export function name() { return 'a' }`,
  ),
  script(
    'assets/circle-b.js',
    `import { name } from './circle-a.js'; export const greeting = 'hello from ' + name()`,
  ),
  script('assets/parts/lazy.js', 'export const where = import.meta.url'),
  script(
    'assets/classic.js',
    `var own = document.currentScript.src, fromClassic = import('./parts/lazy.js').then(({ where }) => where + ' from ' + own)`,
  ),
  { path: 'assets/part.css', mimeType: 'text/css', content: '.part{color:rgb(1,2,3)}' },
  { path: 'data/one.json', mimeType: 'application/json', content: '{"title":"One"}' },
  { path: 'dot.png', mimeType: 'image/png', content: picture(3, 3) },
];
