import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from '../support/programs';
import { endProcess } from '../support/server';
import { freePort } from '../support/services';
import { describeWith } from '../support/shared-data';
import { eventually } from '../support/wait';

const [driverProgram, screenProgram] = [findProgram('WebKitWebDriver'), findProgram('Xvfb')];

export const describeWithWebKit = describeWith(
  'webkit2gtk-driver and xvfb',
  Boolean(driverProgram && screenProgram),
);

/** WebKitGTK on a virtual screen, over WebDriver. Each step retries until the page is ready for it. */
export async function startWebKit() {
  const home = mkdtempSync(join(tmpdir(), 'postil-webkit-'));
  const screen = spawn(
    screenProgram!,
    ['-displayfd', '1', '-screen', '0', '1280x900x24', '-nolisten', 'tcp'],
    {
      stdio: ['ignore', 'pipe', 'ignore'],
    },
  );
  const [display] = await once(screen.stdout, 'data');
  const port = await freePort();
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    DISPLAY: `:${String(display).trim()}`,
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  const driver = spawn(driverProgram!, [`--port=${port}`], { env, stdio: 'ignore' });
  let session = '';

  async function send(path: string, body?: object, method = 'POST') {
    const reply = await fetch(`http://127.0.0.1:${port}${session}${path}`, {
      method,
      body: JSON.stringify(body),
    });
    const { value } = (await reply.json()) as { value: any };
    if (!reply.ok) throw new Error(`${path} ${JSON.stringify(body)}: ${value.error} ${value.message}`);
    return value;
  }
  const find = (value: string) =>
    send('/element', { using: value.startsWith('/') ? 'xpath' : 'css selector', value });
  const act = (selector: string, action: string, body: object) =>
    eventually(async () => send(`/element/${Object.values(await find(selector))[0]}/${action}`, body));

  async function close() {
    if (session) await send('', undefined, 'DELETE').catch(() => undefined);
    await endProcess(driver, 'SIGTERM');
    await endProcess(screen, 'SIGTERM');
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  }

  try {
    await eventually(() => send('/status', undefined, 'GET'));
    session = `/session/${(await send('/session', { capabilities: {} })).sessionId}`;
  } catch (error) {
    await close();
    throw error;
  }
  return {
    close,
    open: (url: string) => send('/url', { url }),
    click: (selector: string) => act(selector, 'click', {}),
    type: (selector: string, text: string) => act(selector, 'value', { text }),
    inArticle: (script: string) =>
      eventually(async () => {
        await send('/frame', {
          id: await find('.article-frame:not([inert]) iframe:not([inert], [aria-busy])'),
        });
        return send('/execute/sync', { script, args: [] }).finally(() => send('/frame', { id: null }));
      }),
  };
}
