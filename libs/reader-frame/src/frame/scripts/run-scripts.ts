import { fitToColumn } from '../look/fit';
import { survey } from '../look/survey';
import { tell } from '../host';
import type { RunScripts } from '../main';
import { isBlank } from '../page/emptiness';
import type { Origin } from '../page/files';
import { throttled } from '../scheduling';
import { giveAddress, pageUrl } from './addresses';
import { addBrowserStubs } from './browser-stubs';
import { followChanges } from './changes';
import { confineScripts } from './confine';
import { watchControls } from './controls';
import { type ImportMap, Modules } from './modules';
import { readSource, serveRequests } from './requests';
import { FRAME, rewriteScript } from './rewrite';
import { Routes } from './routes';
import { givenAddresses, scriptUrl, serveSources, setPlainly } from './sources';

const RUNNABLE = /^(|module|(text|application)\/(x-)?(java|ecma)script)$/i;
/** A crawl's replay library needs a real address, and the frame typesets TeX itself. */
const REPLACED = /_zim_static\/|wombatSetup\.|mathjax\.js|\/tex-[\w-]+\.js/i;
const RESTYLE_EVERY_MS = 80;
/** How long a page may stay empty, after its scripts have run, before the reader is told. */
const PATIENCE_MS = 3000;

const isModule = (script: HTMLScriptElement): boolean => script.type.trim().toLowerCase() === 'module';

function readImportMap(): ImportMap | undefined {
  try {
    return (
      (JSON.parse(document.querySelector('script[type=importmap]')?.textContent ?? '') as ImportMap) ??
      undefined
    );
  } catch {
    return undefined;
  }
}

/** The policy admits no inline script, so each one runs from a blob, in the place of `original` and with its attributes. */
function runAs(original: HTMLScriptElement, code: string): Promise<unknown> {
  return new Promise((resolve) => {
    const script = document.createElement('script');
    for (const { name, value } of original.attributes)
      if (/^(id|class|data-[\w-]+)$/.test(name)) script.setAttribute(name, value);
    const src = original.getAttribute('src');
    if (src) givenAddresses.set(script, src);
    script.onload = original.onload;
    script.addEventListener('load', resolve);
    script.addEventListener('error', resolve);
    setPlainly(script, 'src', scriptUrl(code));
    if (original.isConnected) original.replaceWith(script);
    else document.head.append(script);
  });
}

/** Tells the app if the page stays empty, and again if it fills. */
function watchForContent(wasBlank = false): void {
  const blank = isBlank();
  if (blank !== wasBlank) tell({ type: 'scripts', state: blank ? 'blank' : 'showing' });
  if (blank) setTimeout(() => watchForContent(true), PATIENCE_MS / 10);
}

async function runInOrder(origin: Origin, modules: Modules): Promise<void> {
  const url = pageUrl(origin);
  const isDeferred = (script: HTMLScriptElement): number =>
    Number((script.defer && script.hasAttribute('src')) || isModule(script));
  // All are read at once, and run in turn.
  const runs = [...document.scripts]
    .filter((script) => RUNNABLE.test(script.type.trim()) && !script.noModule)
    .filter((script) => !REPLACED.test(script.getAttribute('src') ?? script.text))
    .sort((a, b) => isDeferred(a) - isDeferred(b))
    .map((script): (() => Promise<unknown>) => {
      const src = script.getAttribute('src');
      if (isModule(script))
        return () =>
          src === null ? modules.runInline(script.text) : modules.import(new URL(src, url).href, url);
      const source =
        src === null ? { url, text: script.text } : readSource(src, origin).catch(() => undefined);
      return async () => {
        const found = await source;
        if (found) await runAs(script, rewriteScript(found.text, found.url));
      };
    });
  let readyState = 'loading';
  Object.defineProperty(document, 'readyState', { get: () => readyState });
  for (const run of runs)
    try {
      await run();
    } catch (error) {
      reportError(error);
    }
  readyState = 'interactive';
  document.dispatchEvent(new Event('readystatechange'));
  document.dispatchEvent(new Event('DOMContentLoaded', { bubbles: true }));
  readyState = 'complete';
  document.dispatchEvent(new Event('readystatechange'));
  dispatchEvent(new Event('load'));
  setTimeout(watchForContent, PATIENCE_MS);
}

/** Runs the page's scripts, once they are confined. */
export const runScripts: RunScripts = ({ origin, needsScripts }, fragment) => {
  confineScripts();
  const url = pageUrl(origin);
  const modules = new Modules((href) => readSource(href, origin), url, readImportMap());
  const routes = new Routes(origin, fragment);
  const importer = (from: string) => (specifier: unknown) => modules.import(String(specifier), from);
  Object.defineProperty(window, FRAME, {
    value: { importer, at: (object: unknown) => routes.standInFor(object) },
  });
  const compile = (code: string): ((event?: Event) => unknown) =>
    function (this: unknown, event) {
      return Function('event', rewriteScript(code, url)).call(this, event) as unknown;
    };

  addBrowserStubs();
  giveAddress(origin);
  serveRequests(origin);
  watchControls(routes, (code) => compile(code)());
  const serve = serveSources(origin, async (script, href) => {
    const { url: found, text } = await readSource(href, origin);
    return isModule(script) ? void (await modules.import(found, url)) : rewriteScript(text, found);
  });
  // The browser names each inline script that a page adds, and that it would have run.
  document.addEventListener('securitypolicyviolation', ({ target, blockedURI, effectiveDirective }) => {
    if (
      !(target instanceof HTMLScriptElement) ||
      blockedURI !== 'inline' ||
      effectiveDirective.endsWith('attr')
    )
      return;
    if (isModule(target)) modules.runInline(target.text).catch(reportError);
    else void runAs(target, rewriteScript(target.text, url));
  });
  const restyle = throttled(() => (survey(), fitToColumn()), RESTYLE_EVERY_MS);
  followChanges(origin, { serve, compile }, needsScripts ? () => {} : restyle);
  void runInOrder(origin, modules);
  return (next) => routes.show(next);
};
