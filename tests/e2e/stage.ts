import type { BrowserContextOptions } from 'playwright-core';
import { temporaryFolder, writeBook } from '../support/archives';
import { launchBrowser, sharedBrowser, type TestBrowser } from '../support/browser';
import { type ServerOptions, startServer, type TestServer } from '../support/server';
import { Device } from './device';

interface StageOptions extends Pick<ServerOptions, 'env' | 'embedded'> {
  /** By default the generated book. `folder` is a temporary one to write in. */
  archives?: (folder: string) => string[] | Promise<string[]>;
  browserArgs?: string[];
}

/** One server and one Chromium for the enclosing tests, with fresh devices for each. */
export function useStage({ archives, browserArgs, ...server }: StageOptions = {}) {
  const folder = temporaryFolder();
  let browser: TestBrowser;
  let devices: Device[] = [];
  const stage = {
    server: undefined as unknown as TestServer,
    /** Plain HTTP under a name, as on a school's network, unless `secure` asks for localhost. */
    async device(options?: BrowserContextOptions, { secure = false, port = 0 } = {}) {
      const device = await Device.open(
        browser,
        `http://${secure ? 'localhost' : 'school.test'}:${port || stage.server.port}`,
        options,
      );
      devices.push(device);
      return device;
    },
    async signedIn(
      user: { username: string },
      options?: BrowserContextOptions,
      origin?: { secure?: boolean; port?: number },
    ) {
      const device = await stage.device(options, origin);
      await device.signIn(user.username);
      return device;
    },
  };

  beforeAll(async () => {
    const args = archives ? await archives(folder) : [await writeBook(folder)];
    stage.server = await startServer({ args, ...server });
    browser = await (browserArgs ? launchBrowser(browserArgs) : sharedBrowser());
  });
  afterEach(async () => {
    const finished = devices;
    devices = [];
    if (process.env.POSTIL_SCREENSHOTS) {
      const test = expect.getState().currentTestName!.replace(/\W+/g, '-').slice(-40);
      await Promise.allSettled(finished.map((device, index) => device.look(`end/${test}-${index}`)));
    }
    await Promise.all(finished.map((device) => device.context.close()));
    expect(finished.flatMap((device) => device.errors)).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await stage.server?.stop();
  });
  return stage;
}
