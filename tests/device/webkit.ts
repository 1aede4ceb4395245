import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from '../support/programs';
import { endProcess } from '../support/server';
import { describeWith } from '../support/shared-data';
import { startWebDriver } from '../support/webdriver';

const [driverProgram, screenProgram] = [findProgram('WebKitWebDriver'), findProgram('Xvfb')];

export const describeWithWebKit = describeWith(
  'webkit2gtk-driver and xvfb',
  Boolean(driverProgram && screenProgram),
);

/** WebKitGTK on a virtual screen. */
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
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    DISPLAY: `:${String(display).trim()}`,
    WEBKIT_DISABLE_COMPOSITING_MODE: '1',
  };
  return startWebDriver(driverProgram!, {
    env,
    async cleanUp() {
      await endProcess(screen, 'SIGTERM');
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  });
}
