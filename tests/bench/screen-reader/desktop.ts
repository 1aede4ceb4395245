import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { loopbackOnly } from '../../support/browser';
import { endProcess } from '../../support/server';
import { eventually } from '../../support/wait';

export const PROGRAMS = [
  'Xvfb',
  'dbus-daemon',
  'openbox',
  'speech-dispatcher',
  'orca',
  'xdotool',
  'chromium',
];

const SETTINGS = {
  // Orca buffers its log, and would read each key and each newly loaded page aloud.
  'orca/orca-customizations.py': `import orca.debug, orca.settings
orca.debug.debugFile.reconfigure(line_buffering=True)
orca.settings.enableKeyEcho = False
orca.settings.enableBraille = False
orca.settings.sayAllOnLoad = False
`,
  '.config/speech-dispatcher/speechd.conf': `AudioOutputMethod "libao"
AddModule "espeak-ng" "sd_espeak-ng" "espeak-ng.conf"
`,
  '.libao': 'default_driver=null\n',
};

/** A display, a session bus and a home folder of its own, with Orca running and no sound. */
export class Desktop {
  private readonly home = mkdtempSync(join(tmpdir(), 'postil-desktop-'));
  private readonly children: ChildProcess[] = [];
  readonly log = join(this.home, 'orca.log');
  readonly env: NodeJS.ProcessEnv = {
    PATH: process.env.PATH,
    HOME: this.home,
    XDG_RUNTIME_DIR: this.home,
    LANG: 'C.UTF-8',
    GSETTINGS_BACKEND: 'memory',
    ACCESSIBILITY_ENABLED: '1',
  };

  async start() {
    for (const [path, text] of Object.entries(SETTINGS)) {
      mkdirSync(dirname(join(this.home, path)), { recursive: true });
      writeFileSync(join(this.home, path), text);
    }
    this.env.DISPLAY = `:${await this.addressOf('Xvfb', '-displayfd', '1', '-screen', '0', '1280x900x24', '-nolisten', 'tcp')}`;
    this.env.DBUS_SESSION_BUS_ADDRESS = await this.addressOf('dbus-daemon', '--session', '--print-address');
    this.run('openbox');
    this.run('speech-dispatcher', '--run-single', '--timeout', '0');
    await eventually(() => {
      if (!existsSync(join(this.home, 'speech-dispatcher/speechd.sock'))) throw new Error('No speech server');
    });
    this.run('orca', '--user-prefs', join(this.home, 'orca'), '--debug-file', this.log);
    await eventually(() => {
      if (!readFileSync(this.log, 'utf8').includes('Screen reader on')) throw new Error('Orca did not start');
    });
  }

  openBrowser(url: string) {
    this.run(
      'chromium',
      `--user-data-dir=${join(this.home, 'chromium')}`,
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
      ...loopbackOnly(),
      '--force-renderer-accessibility',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-gpu',
      '--no-first-run',
      '--use-fake-device-for-media-stream',
      '--use-fake-ui-for-media-stream',
      '--password-store=basic',
      // With this there is no offer to save a password, and no warning about the flags.
      '--enable-automation',
      '--test-type',
      '--start-maximized',
      url,
    );
  }

  async stop() {
    for (const child of this.children.toReversed()) {
      // Orca acts on a signal only when its next event comes.
      const impatience = setTimeout(() => child.kill('SIGKILL'), 3000);
      await endProcess(child, 'SIGTERM');
      clearTimeout(impatience);
    }
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }

  private run(program: string, ...args: string[]) {
    this.children.push(spawn(program, args, { env: this.env, stdio: 'ignore' }));
  }

  /** Starts a server that prints where it listens. */
  private async addressOf(program: string, ...args: string[]) {
    const child = spawn(program, args, { env: this.env, stdio: ['ignore', 'pipe', 'ignore'] });
    this.children.push(child);
    return String(await once(child.stdout, 'data')).trim();
  }
}
