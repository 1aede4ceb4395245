import type { PackProgress } from '@postil/api-schema';
import type { PackRequest } from '@postil/planner';
import type { PackFiles, PackSettings, Planned } from '@postil/planner/node';
import type { DomainErrorKind } from '@postil/server/platform';

/** Where an archive is read from. */
export interface Place {
  /** A path or a URL. */
  location: string;
  /** The only origins that requests may reach, redirects included. With none given, any. */
  origins?: string[];
}

interface Common extends Place {
  request: PackRequest;
  cacheFolder: string;
  /** Ask before each request to the network. */
  paced: boolean;
}

export type Task =
  | ({ kind: 'plan' } & Common)
  | ({ kind: 'pack' } & Common & Pick<PackSettings, 'output' | 'option' | 'planned'>);

export interface Results {
  plan: Planned;
  pack: PackFiles;
}

export type ToProcess =
  { type: 'start'; task: Task } | { type: 'proceed'; ticket: number } | { type: 'stop' };

export type FromProcess =
  | { type: 'progress'; progress: PackProgress }
  | { type: 'pace'; ticket: number; bytes: number }
  | { type: 'done'; result: Planned | PackFiles }
  /** With no `kind`, the fault is ours, and the message is for the log. */
  | { type: 'failed'; message: string; kind?: DomainErrorKind; details?: object };
