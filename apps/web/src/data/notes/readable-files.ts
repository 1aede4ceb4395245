import { placeOf } from '@postil/annotations';
import { type Entry } from '@postil/sidecar-files';
import {
  exportMarkdown,
  exportObsidian,
  type ObsidianOptions,
  underPresentNames,
} from '@postil/sidecar-files/exports';
import type { LayerReplica } from '@postil/sync-client';
import { strToU8, zipSync } from 'fflate';
import { saveFile } from '../../ui/save-file';
import { noteUrl } from '../addresses/reader-address';
import { editionFor } from '../archives/catalog';
import { workNames } from '../archives/work-names';
import type { Profile } from '../session/profile';
import { outlinesOf } from './outlines';
import { peopleIn } from './people';

/** A note as a file has it, with its key on the device. */
export type KeyedEntry = Entry & { key: string };

async function optionsFor(profile: Profile, entries: KeyedEntry[]): Promise<ObsidianOptions> {
  const outlines = outlinesOf(profile);
  const places = entries.map(({ annotation }) => placeOf(annotation));
  await Promise.all([outlines.learnBooks(places), outlines.learnPassages(places)]);
  const namesIn = (layer: LayerReplica): [string, string][] =>
    [...peopleIn(layer).values()].map(({ username, name }) => [username, name]);
  const names = new Map(
    [...profile.workspace.layers.values()].flatMap(namesIn).filter(([username, name]) => name !== username),
  );
  return {
    isOrdered: true,
    archiveOf: editionFor,
    bookOf: (place) => outlines.bookOf(place),
    sectionAt: (place) => outlines.sectionAt(place),
    passageAt: (place) => outlines.located(place)?.passage,
    linkTo: (place, entry) => noteUrl(place, (entry as KeyedEntry | undefined)?.key),
    realName: (username) => names.get(username),
  };
}

/** The entries are in the notebook's order. */
export async function saveMarkdown(profile: Profile, given: KeyedEntry[], label: string): Promise<void> {
  const entries = underPresentNames(given, workNames());
  const text = exportMarkdown(entries, { ...(await optionsFor(profile, entries)), label });
  saveFile(`${label}.md`, new Blob([text], { type: 'text/markdown' }));
}

export async function saveObsidian(profile: Profile, given: KeyedEntry[], label: string): Promise<void> {
  const entries = underPresentNames(given, workNames());
  const files = exportObsidian(entries, await optionsFor(profile, entries));
  const zip = zipSync(Object.fromEntries([...files].map(([path, text]) => [path, strToU8(text)])));
  saveFile(`${label}.zip`, new Blob([zip], { type: 'application/zip' }));
}
