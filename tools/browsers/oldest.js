import { readFileSync } from 'node:fs';

const { browserslist } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));

/** The oldest supported version of each engine's browser: `{ chrome: '109', … }`. */
export const OLDEST = Object.fromEntries(browserslist.map((query) => query.split(' >= ')));

/** For Vite and Rolldown. */
export const buildTarget = Object.entries(OLDEST).map(([browser, version]) => browser + version);

/** For Lightning CSS, which takes a version as one number. */
export const styleTargets = Object.fromEntries(
  Object.entries(OLDEST).map(([browser, version]) => {
    const [major, minor = 0] = version.split('.');
    return [browser, (major << 16) | (minor << 8)];
  }),
);
