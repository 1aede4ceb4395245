import { fileURLToPath } from 'node:url';

/** What each release stored. These files are never written again: a new format adds a folder of its own. */
export const RELEASES = ['0.1.0'];

export const sampleOf = (release: string, name: string) =>
  fileURLToPath(new URL(`released/${release}/${name}`, import.meta.url));
