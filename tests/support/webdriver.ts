import { spawn } from 'node:child_process';
import { SHOWN_FRAME } from './browser';
import { endProcess } from './server';
import { freePort } from './services';
import { eventually } from './wait';

interface DriverOptions {
  env: NodeJS.ProcessEnv;
  args?: string[];
  capabilities?: object;
  /** Runs once the driver has ended. */
  cleanUp(): Promise<void>;
}

/** A browser that Playwright cannot drive. Each step retries until the page is ready for it. A selector that starts with / is XPath. */
export async function startWebDriver(
  program: string,
  { env, args = [], capabilities = {}, cleanUp }: DriverOptions,
) {
  const port = await freePort();
  const driver = spawn(program, [`--port=${port}`, ...args], { env, stdio: 'ignore' });
  let session = '';

  async function send(path: string, body?: object, method = body ? 'POST' : 'GET') {
    const reply = await fetch(`http://127.0.0.1:${port}${session}${path}`, {
      method,
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(60_000),
    });
    const { value } = (await reply.json()) as { value: any };
    if (!reply.ok) throw new Error(`${path} ${JSON.stringify(body)}: ${value.error} ${value.message}`);
    return value;
  }
  const find = (value: string) =>
    send('/element', { using: value.startsWith('/') ? 'xpath' : 'css selector', value });
  const act = async (selector: string, action: string, body?: object) =>
    send(`/element/${Object.values(await find(selector))[0]}/${action}`, body);
  const run = (script: string, ...args: unknown[]) => send('/execute/sync', { script, args });

  const withinArticle = <Result>(step: () => Promise<Result>) =>
    eventually(async () => {
      try {
        await send('/frame', { id: await find(`.article-frame:not([inert]) ${SHOWN_FRAME}`) });
        if (await run('return document.body.id === "enclosure"'))
          await send('/frame', { id: await find('iframe') });
        return await step();
      } finally {
        await send('/frame', { id: null });
      }
    });

  async function close() {
    if (session) await send('', undefined, 'DELETE').catch(() => undefined);
    await endProcess(driver, 'SIGTERM');
    await cleanUp();
  }

  try {
    await eventually(() => send('/status'));
    session = `/session/${(await send('/session', { capabilities })).sessionId}`;
  } catch (error) {
    await close();
    throw error;
  }
  return {
    close,
    send,
    run,
    open: (url: string) => send('/url', { url }),
    waitFor: (selector: string) => eventually(() => find(selector)),
    text: (selector: string) => eventually(() => act(selector, 'text')),
    click: (selector: string) => eventually(() => act(selector, 'click', {})),
    type: (selector: string, text: string) => eventually(() => act(selector, 'value', { text })),
    inArticle: (script: string, ...args: unknown[]) => withinArticle(() => run(script, ...args)),
    clickInArticle: (selector: string) => withinArticle(() => act(selector, 'click', {})),
  };
}
