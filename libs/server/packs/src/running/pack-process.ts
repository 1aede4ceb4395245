import type { PackProgress } from '@postil/api-schema';
import { DomainError, serveTasks, stopSignal } from '@postil/heavy-work';
import { type PackRequest, PlanError } from '@postil/planner';
import { OutputError, type PackSettings, packToFile, planLocation } from '@postil/planner/node';
import { ZimError } from '@postil/zim';
import { confinedFetch } from './confined-fetch';

/** Where an archive is read from. */
export interface Place {
  /** A path or a URL. */
  location: string;
  /** The only origins that requests may reach, redirects included. With none given, any. */
  origins?: string[];
}

export interface PlanTask extends Place {
  request: PackRequest;
  cacheFolder: string;
}

function refuse(error: unknown): never {
  if (error instanceof PlanError)
    throw Object.assign(new DomainError('invalid', error.message), { details: error.details });
  if (error instanceof OutputError) throw new DomainError('unavailable', error.message);
  if (!(error instanceof ZimError)) throw error;
  const kind =
    error.kind === 'replaced' ? 'conflict' : error.kind === 'unreachable' ? 'unavailable' : 'invalid';
  throw new DomainError(kind, `${error.message}.`);
}

const tasks = {
  plan: ({ request, origins, ...settings }: PlanTask) =>
    planLocation(request, {
      ...settings,
      signal: stopSignal(),
      http: { fetch: confinedFetch(origins) },
    }).catch(refuse),

  pack: (
    { request, origins, ...settings }: PlanTask & Pick<PackSettings, 'output' | 'option' | 'planned'>,
    onProgress: (progress: PackProgress) => void,
    pace: ((bytes: number) => Promise<void>) | undefined,
  ) =>
    packToFile(request, {
      ...settings,
      signal: stopSignal(),
      http: { fetch: confinedFetch(origins), pace },
      onProgress,
    }).catch(refuse),
};

export type PackTasks = typeof tasks;
serveTasks(tasks);
