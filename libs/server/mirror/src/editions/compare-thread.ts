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
  /** One layer's sidecars, each with its updates. */
  sidecars: Map<string, Uint8Array[]>;
  hidden: { sidecar: string; annotationId: string }[];
}

function targetsIn({ sidecars, hidden }: CompareTask): Target[] {
  const isHidden = new Set(hidden.map(({ sidecar, annotationId }) => `${sidecar}/${annotationId}`));
  return [...sidecars].flatMap(([sidecar, updates]) => {
    // A reply goes wherever its thread does.
    return Sidecar.load(updates)
      .all()
      .filter(({ id, deleted, replyTo }) => !deleted && !replyTo && !isHidden.has(`${sidecar}/${id}`))
      .map(placeOf);
  });
}

async function withoutPlace(location: string, targets: Target[]): Promise<Target[]> {
  if (targets.length === 0) return [];
  const archive = await openArchive(location);
  const places = await openCachedDocuments(archive)
    .then((documents) => findPlaces(documents, targets))
    .finally(() => archive.close());
  return targets.filter((target) => !places.get(target));
}

async function compare(task: CompareTask): Promise<ReattachCounts> {
  const targets = targetsIn(task);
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
