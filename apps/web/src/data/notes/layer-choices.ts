import type { Color } from '@postil/annotations';
import type { Entry, LayerReplica } from '@postil/sync-client';
import { useCallback } from 'react';
import { savedStore } from '../../lib/saved-store';
import { type Store, useStore } from '../../lib/store';
import { currentWork, sameWork, workNames } from '../archives/work-names';
import { useProfile, useWorkspace, useWorkspaceVersion, type WorkspaceView } from '../session/profile';
import { type EntryTest, readableEntries } from './entries';
import { privateLayer } from './layers';

export const lastColor = savedStore<Color>('color', 'yellow');

/** For each work, the key of the layer that new notes go to. */
const writingLayers = ({ ownSidecar }: WorkspaceView): Store<Record<string, string>> =>
  savedStore(`writing:${ownSidecar}`, {});

/** The switches that are off: layers by key, and authors by `authorSwitch`. */
export const switchedOff = ({ ownSidecar }: WorkspaceView): Store<string[]> =>
  savedStore<string[]>(`switched-off:${ownSidecar}`, []);

export const authorSwitch = (layer: LayerReplica, sidecar: string): string => `${layer.key}/${sidecar}`;

export function setSwitch(workspace: WorkspaceView, name: string, on: boolean): void {
  const store = switchedOff(workspace);
  store.set([...store.get().filter((other) => other !== name), ...(on ? [] : [name])]);
}

export function writeIn(workspace: WorkspaceView, layer: LayerReplica): void {
  const store = writingLayers(workspace);
  const names = workNames().all(layer.record.work);
  store.set({ ...store.get(), ...Object.fromEntries(names.map((name) => [name, layer.key])) });
  // Or a new mark would vanish as it is made.
  setSwitch(workspace, layer.key, true);
  setSwitch(workspace, authorSwitch(layer, workspace.ownSidecar), true);
}

export const groupsOn = (workspace: WorkspaceView, work: string): LayerReplica[] =>
  [...workspace.layers.values()].filter((layer) => !layer.isPrivate && sameWork(layer.record.work, work));

/** Private unless the user chose a group on this device: sharing is never a surprise. */
export function useWritingLayer(work: string): LayerReplica {
  const profile = useProfile();
  const { workspace } = profile;
  const choices = useStore(writingLayers(workspace));
  const [chosen, ...others] = workNames()
    .all(work)
    .flatMap((name) => workspace.layers.get(choices[name] ?? '') ?? []);
  useWorkspaceVersion();
  // Works that were joined may each have had a choice, and a separation leaves one that is for the other work.
  const holds =
    chosen &&
    !chosen.isPrivate &&
    sameWork(chosen.record.work, work) &&
    others.every((each) => each === chosen);
  return holds && chosen.canWrite(workspace.ownSidecar) ? chosen : privateLayer(profile, currentWork(work));
}

/** The private layers of joined works share one switch. */
const layerSwitch = ({ isPrivate, key, record }: LayerReplica): string =>
  isPrivate ? `private:${currentWork(record.work)}` : key;

export const isSwitchedOn = (off: string[], layer: LayerReplica, sidecar: string): boolean =>
  off.length === 0 || (!off.includes(layerSwitch(layer)) && !off.includes(authorSwitch(layer, sidecar)));

/** Those in memory that the user may see and has not switched off. */
export const visibleEntries = (workspace: WorkspaceView, off: string[], isWanted?: EntryTest): Entry[] =>
  readableEntries(workspace, isWanted).filter(({ layer, sidecar }) => isSwitchedOn(off, layer, sidecar));

export function useVisibleEntries(isWanted?: EntryTest): Entry[] {
  const off = useStore(switchedOff(useProfile().workspace));
  return useWorkspace(useCallback((workspace) => visibleEntries(workspace, off, isWanted), [off, isWanted]));
}
