import type { Target } from '@postil/annotations';
import { useCallback, useEffect, useState } from 'react';
import type { OpenArchive } from '../../data/archives/open-archive';
import { sameWork } from '../../data/archives/work-names';
import { useProfile, useWorkspace } from '../../data/session/profile';

type Paths = ReadonlyMap<string, string | null>;

const LOOKUPS_AT_ONCE = 4;

/** Where the pages that were marked in other editions are in this one. Each is asked for once, and remembered. */
export function useRenamedPages(archive: OpenArchive, othersPaths: string[]): Paths {
  const { store } = useProfile().workspace;
  const [known, setKnown] = useState<Paths>(new Map());
  const { id, name, work } = archive.summary;
  const wanted = useWorkspace(
    useCallback(
      ({ layers }) => {
        const paths = new Set(othersPaths);
        const add = (place?: Target): unknown =>
          place && sameWork(place.work, work) && place.archiveId !== id && paths.add(place.path);
        for (const { written } of layers.values()) {
          for (const { annotation } of written) {
            add(annotation.target);
            add(annotation.reattached);
            add(annotation.linkTo);
          }
        }
        // As text, so that the same pages start no new look-up.
        return JSON.stringify([...paths]);
      },
      [id, work, othersPaths],
    ),
  );

  useEffect(() => {
    let current = true;
    const key = `paths:${id}/${name}`;
    async function lookUp(): Promise<void> {
      const paths =
        (await store.getValue<Map<string, string | null>>(key)) ?? new Map<string, string | null>();
      const missing = (JSON.parse(wanted) as string[]).filter((path) => !paths.has(path));
      if (current) setKnown(new Map(paths));
      if (missing.length === 0) return;
      const work = async (): Promise<void> => {
        for (let path = missing.pop(); path !== undefined && current; path = missing.pop()) {
          paths.set(path, (await archive.findPage(path)) ?? null);
        }
      };
      // Offline, the rest are matched by their names until the next visit.
      await Promise.allSettled(Array.from({ length: LOOKUPS_AT_ONCE }, work));
      if (current) setKnown(paths);
      await store.setValue(key, paths);
    }
    lookUp().catch(console.warn);
    return () => void (current = false);
  }, [archive, store, wanted, id, name]);

  return known;
}
