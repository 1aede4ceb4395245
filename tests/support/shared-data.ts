import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const projectRoot = fileURLToPath(new URL('../..', import.meta.url));

/** A path in the folder of public test data beside the checkout. */
export const sharedPath = (...parts: string[]) => join(projectRoot, '..', 'shared', ...parts);

export const hasSharedData = existsSync(sharedPath('zims'));

/** Like `describe`, for tests that need something optional. Without it they are skipped, but fail in CI. */
export function describeWith(requirement: string, available: boolean) {
  return (name: string, body: () => void) => {
    if (available) return describe(name, body);
    if (!process.env.CI) {
      process.stderr.write(`Skipped "${name}": needs ${requirement}\n`);
      return test.skip(name, () => {});
    }
    test(name, () => {
      throw new Error(`CI needs ${requirement}`);
    });
  };
}

export const describeWithSharedData = describeWith('the ../shared folder', hasSharedData);
