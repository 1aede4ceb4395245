import type { Target } from '@postil/annotations';
import { useSyncExternalStore } from 'react';
import { savedStore } from '../../lib/saved-store';
import type { Store } from '../../lib/store';
import { useProfile } from './profile';

export interface Draft {
  text: string;
  typedAt?: string;
  /** For a reply: the note that it answers, and where that stood. */
  thread?: { layer: string; sidecar: string; id: string; place: Target };
}

/** What a person has typed and not sent yet, by the name of its field. Written at once, so a reload loses no key. */
export const draftsOf = (owner: string): Store<Record<string, Draft>> => savedStore(`drafts:${owner}`, {});

export const replyDraftName = (threadKey: string): string => `reply/${threadKey}`;

export function setDraft(owner: string, name: string, draft: Draft): void {
  const store = draftsOf(owner);
  const { [name]: _before, ...others } = store.get();
  store.set(draft.text === '' ? others : { ...others, [name]: draft });
}

/** As `useState`, for a field whose words must outlast its panel, its screen and a reload. */
export function useDraft(name: string, thread?: Draft['thread']): [string, (text: string) => void] {
  const owner = useProfile().workspace.ownSidecar;
  const store = draftsOf(owner);
  const text = useSyncExternalStore(store.subscribe, () => store.get()[name]?.text ?? '');
  return [text, (next) => setDraft(owner, name, { text: next, typedAt: new Date().toISOString(), thread })];
}
