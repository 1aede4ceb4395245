import { randomId } from '@postil/annotations';
import type { Handout } from '@postil/api-schema';
import {
  changeStored,
  currentOwner,
  loadStored,
  type StoredArchives,
  type StoredChange,
} from './stored-archives';
import { sweep } from './sweep';

// A handout is read from a copy on the device that belongs to one person. So it is there offline once it has been
// opened, nobody else on the device sees it, and there is one thing to delete when its reader leaves the group.

function copiesIn({ archives, transfers }: StoredArchives, owner: string): StoredArchives {
  return {
    archives: archives.filter(({ summary, owners }) => summary.handoutId && owners.includes(owner)),
    transfers: transfers.filter((each) => each.source.kind === 'handout' && each.owner === owner),
  };
}

/** Read within the change, so that two tabs do not both begin a download. */
const storedIn = async (change: StoredChange): Promise<StoredArchives> => ({
  archives: await change.objectStore('archives').getAll(),
  transfers: await change.objectStore('transfers').getAll(),
});

function isDue({ archives, transfers }: StoredArchives, { archive: { id, name } }: Handout): boolean {
  return (
    !archives.some(({ summary }) => summary.id === id) &&
    !transfers.some((transfer) => transfer.name === name)
  );
}

/** Downloads this edition, unless it is here or on its way. An older one stays readable until then. */
export async function keepHandout(handout: Handout, owner = currentOwner()): Promise<void> {
  if (!isDue(copiesIn(await loadStored(), owner), handout)) return;
  await changeStored(async (change) => {
    const copies = copiesIn(await storedIn(change), owner);
    if (!isDue(copies, handout)) return;
    const { name, title } = handout.archive;
    const replaces = copies.archives.find(({ summary }) => summary.name === name)?.key;
    const source = { kind: 'handout', handoutId: handout.id } as const;
    await change.objectStore('transfers').put({ key: randomId(), owner, name, title, source, replaces });
  });
}

export async function followHandouts(owner: string, handouts: Handout[]): Promise<void> {
  const { archives, transfers } = copiesIn(await loadStored(), owner);
  const listed = new Map(handouts.map((handout) => [handout.archive.name, handout]));
  const lost = [
    ...archives.filter(({ summary }) => !listed.has(summary.name)),
    ...transfers.filter(({ name }) => !listed.has(name)),
  ];
  if (lost.length > 0) {
    await changeStored((change) =>
      Promise.all(
        lost.flatMap(({ key }) => [
          change.objectStore('archives').delete(key),
          change.objectStore('transfers').delete(key),
        ]),
      ),
    );
    await sweep();
  }
  for (const { summary } of archives)
    if (listed.has(summary.name)) await keepHandout(listed.get(summary.name)!, owner);
}
