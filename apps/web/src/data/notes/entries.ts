import {
  type AnnotationRef,
  type Folded,
  foldImports,
  isOwnNote,
  type Kind,
  NO_PAGE,
  noteKey,
  type Target,
} from '@postil/annotations';
import type { Layer } from '@postil/api-schema';
import type { Entry, LayerReplica } from '@postil/sync-client';
import { COMMONS } from '@postil/sync-protocol';
import { msg, t } from '../../i18n';
import type { WorkspaceView } from '../session/profile';
import { personIn } from './people';

export const KIND_NAMES: Record<Kind, string> = {
  highlight: msg('Highlight'),
  'page-note': msg('Page note'),
  bookmark: msg('Bookmark'),
  drawing: msg('Drawing'),
  voice: msg('Voice note'),
  link: msg('Link'),
  reply: msg('Reply##noun'),
};

export const layerName = (layer: LayerReplica): string =>
  layer.isPrivate ? t('Private notes') : (layer.record.details?.title ?? '');

export const pageName = ({ title, path }: Target): string =>
  title || (path === NO_PAGE ? t('Unknown page') : path);

export const canModerate = ({ isPrivate, record }: LayerReplica): boolean =>
  !isPrivate && !record.gone && (record.details?.role === 'owner' || record.details?.role === 'moderator');

const hiddenKeys = new WeakMap<Layer, Set<string>>();

export const isHidden = ({ layer, sidecar, annotation: { id } }: Entry): boolean =>
  isHiddenIn(layer, { sidecar, id });

export function isHiddenIn({ record: { details } }: LayerReplica, { sidecar, id }: AnnotationRef): boolean {
  if (!details?.hidden.length) return false;
  // Asked of every note at each change, and a moderator may have hidden thousands.
  if (!hiddenKeys.has(details))
    hiddenKeys.set(details, new Set(details.hidden.map((each) => `${each.sidecar}/${each.annotationId}`)));
  return hiddenKeys.get(details)!.has(`${sidecar}/${noteKey(id)}`);
}

/** The name that the server has for a sidecar's author. */
export const usernameOf = (layer: LayerReplica, sidecar: string): string | undefined =>
  personIn(layer, sidecar)?.username;

export function authorName(layer: LayerReplica, sidecar: string, ownSidecar: string): string {
  if (sidecar === ownSidecar) return t('You');
  return sidecar === COMMONS ? t('Group note') : (personIn(layer, sidecar)?.name ?? t('A new member'));
}

/** Whether it is someone else's note, which the owner of its sidecar imported. */
export const isCopy = ({ layer, sidecar, annotation }: Entry): boolean =>
  annotation.imported !== undefined && !isOwnNote(annotation, usernameOf(layer, sidecar));

/** The name that a file gave a copy's author. */
export const statedCreator = (entry: Entry): string | undefined =>
  isCopy(entry) ? entry.annotation.imported?.creator : undefined;

/** Each note once, however many copies the layer has. */
export const foldEntries = (layer: LayerReplica, entries: Entry[]): Folded<Entry>[] =>
  foldImports(entries, (sidecar) => usernameOf(layer, sidecar));

export type EntryTest = (entry: Entry) => boolean;

const layerEntries = (layer: LayerReplica, isWanted: EntryTest): Folded<Entry>[] =>
  foldEntries(layer, [...layer.entries.values()].filter(isWanted));

/** The user's own bin, with the group notes that they may see. */
export function binnedEntries({ layers, ownSidecar }: WorkspaceView): Folded<Entry>[] {
  return [...layers.values()]
    .flatMap((layer) => layerEntries(layer, ({ sidecar }) => sidecar === ownSidecar || sidecar === COMMONS))
    .filter(
      (entry) =>
        entry.annotation.deleted &&
        !entry.annotation.signal &&
        (entry.sidecar === ownSidecar || canModerate(entry.layer) || !isHidden(entry)),
    );
}

/** What this user may see outside the bin. A hidden note still shows to its author and to moderators. */
export const isReadable = (entry: Entry): boolean =>
  !entry.annotation.deleted &&
  !(entry.received && entry.layer.record.details?.removedSidecars.includes(entry.sidecar)) &&
  (entry.sidecar === entry.layer.ownSidecar || canModerate(entry.layer) || !isHidden(entry));

/** Those in memory: other people's are there only for the pages that are held. */
export const readableEntries = ({ layers }: WorkspaceView, isWanted: EntryTest = () => true): Entry[] =>
  [...layers.values()].flatMap((layer) => layerEntries(layer, isWanted).filter(isReadable));
