import { placeOf, Sidecar, type Target } from '@postil/annotations';
import type { ReattachCounts } from '@postil/api-schema';
import { openCachedDocuments } from '@postil/documents/node';
import { serveTasks } from '@postil/heavy-work';
import { findPlaces } from '@postil/sidecar-files';
import { openArchive } from '@postil/zim/node';

// The entry of a task process: parsing articles and matching quotes would hold up every socket in the process.

export interface CompareTask {
  /** The paths or addresses of the two editions. */
  from: string;
  to: string;
  /** The names of one layer's sidecars. */
  sidecars: string[];
  hidden: { sidecar: string; annotationId: string }[];
}

type Loader = (sidecar: string) => Promise<Uint8Array[]>;

async function targetsIn({ sidecars, hidden }: CompareTask, load: Loader): Promise<Target[]> {
  const isHidden = new Set(hidden.map(({ sidecar, annotationId }) => `${sidecar}/${annotationId}`));
  const targets: Target[][] = [];
  for (const sidecar of sidecars) {
    // A reply goes wherever its thread does.
    const placed = Sidecar.load(await load(sidecar))
      .all()
      .filter(({ id, deleted, replyTo }) => !deleted && !replyTo && !isHidden.has(`${sidecar}/${id}`));
    targets.push(placed.map(placeOf));
  }
  return targets.flat();
}

async function withoutPlace(location: string, targets: Target[]): Promise<Target[]> {
  if (targets.length === 0) return [];
  const archive = await openArchive(location);
  const places = await openCachedDocuments(archive)
    .then((documents) => findPlaces(documents, targets))
    .finally(() => archive.close());
  return targets.filter((target) => !places.get(target));
}

async function compare(task: CompareTask, load: Loader): Promise<ReattachCounts> {
  const targets = await targetsIn(task, load);
  const lost = await withoutPlace(task.to, targets);
  const alreadyDetached = (await withoutPlace(task.from, lost)).length;
  const needReattaching = lost.length - alreadyDetached;
  return {
    annotations: targets.length,
    needReattaching,
    alreadyDetached,
    groups: Number(needReattaching > 0),
  };
}

const tasks = { compare };
export type CompareTasks = typeof tasks;
serveTasks(tasks);
