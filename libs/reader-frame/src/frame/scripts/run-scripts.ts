import { decodeText } from '@postil/documents/core';
import { fitToColumn } from '../look/fit';
import { survey } from '../look/survey';
import { blobUrl, type Origin, readFile } from '../page/files';
import { loadPicturesLazily, preparePictures } from '../page/pictures';
import { disarmLink, LINK_TARGET } from '../page/sanitize';
import { throttled } from '../scheduling';
import { confineScripts } from './confine';
import { serveRequests } from './requests';
import { addBrowserStubs } from './browser-stubs';

const RUNNABLE = /^(|module|(text|application)\/(x-)?(java|ecma)script)$/i;
/** A crawl's replay library needs a real address, and the frame typesets TeX itself. */
const REPLACED = /_zim_static\/|wombatSetup\.|mathjax\.js|\/tex-[\w-]+\.js/i;
const RESTYLE_EVERY_MS = 80;

async function codeOf(script: HTMLScriptElement, origin: Origin): Promise<string | undefined> {
  const src = script.getAttribute('src');
  if (REPLACED.test(src ?? script.text)) return undefined;
  if (src === null) return script.text;
  const file = await readFile(src, origin);
  return file ? decodeText(file) : undefined;
}

/** The policy admits no inline script, so each one runs from a blob. */
function run(code: string, place: (script: HTMLScriptElement) => void, type = ''): Promise<unknown> {
  return new Promise((resolve) => {
    const script = document.createElement('script');
    script.addEventListener('load', resolve);
    script.addEventListener('error', resolve);
    Object.assign(script, { type, src: blobUrl(code, 'text/javascript;charset=utf-8') });
    place(script);
  });
}

/** Nor does it admit `onclick` and its kin, so each becomes a function. */
async function attachHandlers(): Promise<void> {
  const handlers = [...document.querySelectorAll('body, body *')].flatMap((element) => {
    const found = [...element.attributes].filter(({ name }) => /^on[a-z]+$/.test(name));
    const link = /^\s*javascript:([^]*)/i.exec(element.getAttribute(LINK_TARGET) ?? '');
    const all = link ? [{ name: 'onclick', value: link[1]! }, ...found] : found;
    return all.map(({ name, value }) =>
      run(
        `document.currentScript.owner.${name}=function(event){${value}\n};document.currentScript.remove()`,
        (script) => document.head.append(Object.assign(script, { owner: element })),
      ),
    );
  });
  await Promise.all(handlers);
}

/** Gives what scripts add the same treatment as the rest of the page. */
function followChanges(origin: Origin): void {
  const restyle = throttled(() => {
    preparePictures(document, origin);
    loadPicturesLazily(document);
    survey();
    fitToColumn();
  }, RESTYLE_EVERY_MS);
  new MutationObserver(() => {
    document.querySelectorAll('a[href]:not([href^="#"]), area[href]:not([href^="#"])').forEach(disarmLink);
    restyle();
  }).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ['class', 'href', 'disabled'],
  });
}

/** Runs the page's scripts in their order, once they are confined. */
export async function runScripts(origin: Origin): Promise<void> {
  const scripts = [...document.scripts].filter(
    (script) => RUNNABLE.test(script.type.trim()) && !script.noModule,
  );
  const isDeferred = (script: HTMLScriptElement): number => Number(script.defer || script.type === 'module');
  scripts.sort((a, b) => isDeferred(a) - isDeferred(b));
  const codes = scripts.map((script) => codeOf(script, origin));
  confineScripts();
  addBrowserStubs();
  serveRequests(origin);
  followChanges(origin);
  let readyState = 'loading';
  Object.defineProperty(document, 'readyState', { get: () => readyState });

  await attachHandlers();
  for (const [i, original] of scripts.entries()) {
    const code = await codes[i];
    const place = (script: Element): void =>
      original.isConnected ? original.replaceWith(script) : document.head.append(script);
    if (code) await run(code, place, original.type);
  }
  readyState = 'interactive';
  document.dispatchEvent(new Event('DOMContentLoaded', { bubbles: true }));
  readyState = 'complete';
  document.dispatchEvent(new Event('readystatechange'));
  dispatchEvent(new Event('load'));
}
