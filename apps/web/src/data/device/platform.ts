import type { Shell } from '@postil/app-shell';
import { browser } from './browser';
import { shell } from '../../lib/mobile-shell';

/** The part of the shell that a browser can stand in for. */
export type Platform = Pick<Shell, 'files' | 'freeBytes'>;

export const platform: Platform = shell ?? browser;
