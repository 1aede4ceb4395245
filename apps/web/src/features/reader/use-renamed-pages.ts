import type { Target } from '@postil/annotations';
import { useCallback, useEffect, useState } from 'react';
import type { OpenArchive } from '../../data/archives/open-archive';
import { sameWork } from '../../data/archives/work-names';
import { useProfile, useWorkspace } from '../../data/session/profile';

type Paths = ReadonlyMap<string, string | null>;

const PATHS_AT_ONCE = 100;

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
        while (missing.length > 0 && current) {
          const some = missing.splice(archive.findPages ? -PATHS_AT_ONCE : -1);
          const found = await (archive.findPages?.(some) ??
            // One damaged page must not stop the rest.
            archive.findPage(some[0]!).then(
              (path) => [path],
              () => [],
            ));
          found.forEach((path, at) => paths.set(some[at]!, path ?? null));
        }
      };
      // Offline, the rest are matched by their names until the next visit.
      await work().catch(() => undefined);
      if (current) setKnown(paths);
      await store.setValue(key, paths);
    }
    lookUp().catch(console.warn);
    return () => void (current = false);
  }, [archive, store, wanted, id, name]);

  return known;
}
