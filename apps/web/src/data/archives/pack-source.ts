import type { ArchiveSummary } from '@postil/api-schema';
import type { DeviceArchive } from '../device/records';
import { editionsOf } from './catalog';

export interface PackSource {
  /** What the server is asked to cut from. */
  source: string;
  /** Set when that is in the server's library. */
  archive?: ArchiveSummary;
  isNewer: boolean;
}

/** How much of a work a flavour holds. A pack records only its source's name, which spells the flavour. */
const fullnessOf = (name: string): number => (/_mini(_|$)/.test(name) ? 0 : /_nopic(_|$)/.test(name) ? 1 : 2);

/**
 * What a pack is made again from: its own edition, or the newest since that is not held. Never an older one, nor a
 * flavour that lacks what the pack has. If the library has none, a catalogue may.
 */
export function packSource({ pack, summary }: DeviceArchive, library: ArchiveSummary[]): PackSource {
  const { source: own, profile } = pack!;
  const needed = Math.min(fullnessOf(own.name), profile.media === 'none' ? 1 : 2);
  const editions = editionsOf(summary.work, library);
  const isOwn = ({ id, date }: ArchiveSummary): boolean => id === own.id && date === own.date;
  const isWhole = ({ flavour }: ArchiveSummary): boolean => flavour !== 'pack';
  const mayReplace = ({ held, date, name, flavour }: ArchiveSummary): boolean =>
    !held && date >= own.date && fullnessOf(`${name}_${flavour}`) >= needed;
  const [archive] = editions
    .filter((each) => isOwn(each) || mayReplace(each))
    .sort(
      (a, b) =>
        Number(isWhole(b)) - Number(isWhole(a)) ||
        b.date.localeCompare(a.date) ||
        Number(isOwn(b)) - Number(isOwn(a)) ||
        b.sizeBytes - a.sizeBytes,
    );
  if (!archive) return { source: own.name, isNewer: false };
  // For a work of which it has only packs, the server looks in its catalogues first.
  return {
    source: editions.some(isWhole) ? archive.name : archive.work,
    archive,
    isNewer: archive.date > own.date,
  };
}
