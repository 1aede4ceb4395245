import type { Shell } from '@postil/app-shell';

/** Undefined in a browser. The mobile app sets it before it loads the reader. */
export const shell = (globalThis as { postilShell?: Shell }).postilShell;
