import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { extname, join } from 'node:path';
import { promisify } from 'node:util';
import type { ArticleFrame, ArticleInfo, OpenOptions } from '@postil/reader-frame';
import { openArchive } from '@postil/zim/node';
import type { Browser, BrowserContextOptions, Frame, Page } from 'playwright-core';
import { DESKTOP, sharedBrowser, shownFrame } from '../../support/browser';
import { projectRoot } from '../../support/shared-data';
import { eventually } from '../../support/wait';
import { keepInWorker } from '../../support/worker';

export type Harness = Awaited<ReturnType<typeof startHarness>>;
export type Reader = ReturnType<typeof readerOn>;

function readerOn(page: Page) {
  const events = (name: string) => page.evaluate<any[]>(`harness.events.${name} ?? []`);
  let opened: Frame;
  return {
    page,
    events,
    /** The article's own document. */
    get inside() {
      return opened;
    },
    async open(archive: string, path: string, options?: OpenOptions) {
      const info = await page.evaluate<ArticleInfo, any>(
        (args) => (window as any).harness.open(...args),
        [archive, path, options],
      );
      opened = await shownFrame(page);
      return info;
    },
    call: <Name extends keyof ArticleFrame>(name: Name, ...args: Parameters<ArticleFrame[Name]>) =>
      page.evaluate<any, any>(([name, args]) => (window as any).harness.frame[name](...args), [name, args]),
    /** Waits for an event that is not null, and forgets all of its name. */
    take: (name: string) =>
      eventually(async () => {
        const last = await page.evaluate<any>(`harness.events.${name}?.splice(0).at(-1)`);
        if (last === undefined || last === null) throw new Error(`No ${name} event came`);
        return last;
      }, 15_000),
  };
}

/** The files of a bare page round the frame, by their paths. */
async function buildPage() {
  const folder = mkdtempSync(join(tmpdir(), 'postil-frame-'));
  try {
    const vite = join(projectRoot, 'node_modules/vite/bin/vite.js');
    await promisify(execFile)(process.execPath, [vite, 'build', 'tests/frame/harness'], {
      cwd: projectRoot,
      env: { ...process.env, HARNESS_FOLDER: folder },
    });
    const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((path) => extname(path));
    return { files: new Map(paths.map((path) => [`/${path}`, readFileSync(join(folder, path))])) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Serves that page with `archives` on plain HTTP under a LAN's name. */
export async function startHarness(
  archiveFiles: Record<string, string>,
  launch: () => Promise<Pick<Browser, 'newPage' | 'close'>> = sharedBrowser,
) {
  const { files } = await (keepInWorker?.('harness', buildPage) ?? buildPage());
  const archives = new Map<string, Awaited<ReturnType<typeof openArchive>>>();
  for (const [name, file] of Object.entries(archiveFiles)) archives.set(name, await openArchive(file));

  const requests: string[] = [];
  const server = createServer(async ({ url = '/' }, reply) => {
    requests.push(url);
    const [, route, name = '', path = ''] = url.split('/').map(decodeURIComponent);
    const archive = route === 'content' ? archives.get(name) : undefined;
    const item = await archive?.findItem(path);
    if (item) {
      const entry = encodeURIComponent(JSON.stringify({ path: item.path, mimeType: item.mimeType }));
      reply.setHeader('x-entry', entry).end(await archive!.read(item));
    } else if (url === '/') reply.setHeader('content-type', 'text/html').end(files.get('/index.html'));
    else if (route === 'enclosure.html')
      reply
        .writeHead(200, { 'content-type': 'text/html', 'connection-allowlist': '()' })
        .end(files.get('/enclosure.html'));
    else if (route === 'assets') reply.setHeader('content-type', 'text/javascript').end(files.get(url));
    else reply.writeHead(404).end();
  });
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  const browser = await launch();

  return {
    archives,
    browser,
    requests,
    async newReader(device: BrowserContextOptions = DESKTOP, prepare?: () => void) {
      const page = await browser.newPage(device);
      if (prepare) await page.addInitScript(prepare);
      await page.goto(`http://school.test:${(server.address() as AddressInfo).port}/`);
      return readerOn(page);
    },
    async stop() {
      await browser.close();
      server.close();
      for (const archive of archives.values()) await archive.close();
    },
  };
}
