import type { Color } from '@postil/annotations';
import type { Entry } from '@postil/sync-client';
import { markAction } from '../../lib/double-click';
import type { Profile } from '../session/profile';
import { take } from './undo';
import type { Fields, Step } from './undo-stack';

// One change to many notes. Each says how many it changed, and its undo touches only those.

function changeAll(
  profile: Profile,
  chosen: Entry[],
  isDue: (entry: Entry) => boolean,
  step: Omit<Step, 'entries'>,
): void {
  markAction();
  const entries = chosen
    .flatMap(({ layer, sidecar, annotation }) => layer.entry(sidecar, annotation.id) ?? [])
    .filter(isDue);
  take(profile, 'redo', { ...step, entries, isBulk: true });
}

export const setBinned = (profile: Profile, entries: Entry[], deleted: boolean): void =>
  changeAll(profile, entries, ({ annotation }) => annotation.deleted !== deleted, {
    before: { deleted: !deleted },
    after: { deleted },
  });

/** A reply has no colour, and ink keeps that of its strokes. */
export const recolor = (profile: Profile, entries: Entry[], color: Color): void =>
  changeAll(
    profile,
    entries,
    ({ annotation }) => annotation.color !== color && !['reply', 'drawing'].includes(annotation.kind),
    { before: { color }, after: { color }, beforeOf: ({ annotation }) => ({ color: annotation.color }) },
  );

export function setTags(profile: Profile, entries: Entry[], tags: string[], isOn: boolean): void {
  const had = ({ annotation }: Entry): string[] => tags.filter((tag) => annotation.tags.includes(tag));
  const after: Fields = { tags: isOn ? tags : [] };
  changeAll(profile, entries, (entry) => had(entry).length !== after.tags!.length, {
    before: { tags: [] },
    after,
    beforeOf: (entry) => ({ tags: had(entry) }),
  });
}
