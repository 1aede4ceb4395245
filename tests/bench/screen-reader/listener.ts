import { execFile } from 'node:child_process';
import { openSync, readSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { promisify } from 'node:util';
import { eventually } from '../../support/wait';
import type { Desktop } from './desktop';

/** Orca has no signal for having finished, but its log falls still. */
const STILL_MS = 500;
const LONGEST_TURN_MS = 8000;
const PATIENCE_MS = 15_000;
const MOST_PRESSES = 50;
const SPEECH = /SPEECH OUTPUT: '(.*?)' ?(?:voice=\w+)?(?:\{|\[|None|$)/gms;

/** Someone who has the keyboard and Orca's speech, and nothing else. Keys have xdotool's names. */
export class Listener {
  private readonly log: number;
  private readonly buffer = Buffer.alloc(1 << 24);

  constructor(
    private readonly desktop: Desktop,
    private readonly print: (line: string) => void = console.log,
  ) {
    this.log = openSync(desktop.log, 'r');
  }

  /** What Orca has said since it was last asked. */
  async listen(cause = '') {
    let written = '';
    const deadline = Date.now() + LONGEST_TURN_MS;
    for (let length = 1; length > 0 && Date.now() < deadline;) {
      await pause(STILL_MS);
      length = readSync(this.log, this.buffer);
      written += this.buffer.toString('utf8', 0, length);
    }
    const said = [...written.matchAll(SPEECH)]
      .map(([, words]) => words)
      .join(' ')
      .replace(/\s+/g, ' ')
      .trim();
    if (cause || said) this.print(`  ${cause.padEnd(16)} ${said}`);
    return said;
  }

  async press(key: string, expected?: RegExp) {
    // xdotool's own chords let go of the modifier first, and Orca takes what is left for a command.
    const chord = key.split('+');
    await this.xdotool(
      ...chord.flatMap((each) => ['keydown', each]),
      ...chord.toReversed().flatMap((each) => ['keyup', each]),
    );
    return this.hear(expected, key);
  }

  async type(text: string, expected?: RegExp) {
    await this.xdotool('type', '--delay', '60', text);
    return this.hear(expected, `“${text}”`);
  }

  async pressUntil(key: string, expected: RegExp) {
    for (let presses = 0; presses < MOST_PRESSES; presses++) if (expected.test(await this.press(key))) return;
    throw new Error(`${key} never led to ${expected}`);
  }

  async hear(expected?: RegExp, cause?: string) {
    let said = await this.listen(cause);
    await eventually(async () => {
      if (expected && !expected.test(said) && !expected.test((said += ` ${await this.listen()}`)))
        throw new Error(`Orca did not say ${expected}`);
    }, PATIENCE_MS);
    return said;
  }

  private xdotool(...args: string[]) {
    return promisify(execFile)('xdotool', args, { env: this.desktop.env });
  }
}
