import { pageOf } from '@postil/annotations';
import { type Entry, Signal } from '@postil/sync-client';
import { useSyncExternalStore } from 'react';
import { perProfile, type Profile, useProfile } from '../session/profile';
import { peopleOf } from './group-authors';

const savedAs = ({ annotation }: Entry): string => `seen-notes/${pageOf(annotation.target)}`;

/** Someone else's words. A bare highlight has nothing to read. */
const isNews = (entry: Entry): boolean =>
  Boolean(entry.annotation.note || entry.annotation.audio) &&
  !peopleOf(entry).includes(entry.layer.ownSidecar);

/** Which of other people's notes this person has had on the screen, on this device. Kept and read a page at a time. */
export class SeenNotes {
  readonly changes = new Signal();
  /** Grows with each note that is seen. */
  clock = 0;
  /** Grows as each page's record is read from the disk. */
  loads = 0;
  /** Since the app started, with the clock's reading. */
  private readonly seenAt = new Map<string, number>();
  private readonly saved = new Map<string, Set<string> | undefined>();
  private readonly unsaved = new Map<string, string[]>();
  private saving = Promise.resolve();

  constructor(private readonly profile: Profile) {}

  /** `at` is an earlier reading of the clock. False until the page's record has been read. */
  isUnread(entry: Entry, at = this.clock): boolean {
    if (!isNews(entry)) return false;
    const name = savedAs(entry);
    if (!this.saved.has(name)) void this.load(name);
    return this.saved.get(name)?.has(entry.key) === false && (this.seenAt.get(entry.key) ?? Infinity) > at;
  }

  /** Since the app started. */
  hasSeen(key: string): boolean {
    return this.seenAt.has(key);
  }

  /** The one place where it is known that a note was seen. */
  markSeen(entry: Entry): void {
    if (this.seenAt.has(entry.key)) return;
    this.seenAt.set(entry.key, ++this.clock);
    this.changes.emit();
    const name = savedAs(entry);
    if (this.saved.get(name)?.has(entry.key) || this.unsaved.get(name)?.push(entry.key)) return;
    this.unsaved.set(name, [entry.key]);
    this.saving = this.saving.then(() => this.save(name)).catch(console.warn);
  }

  private async read(name: string): Promise<string[]> {
    return (await this.profile.workspace.store.getValue<string[]>(name)) ?? [];
  }

  private async load(name: string): Promise<void> {
    this.saved.set(name, undefined);
    this.saved.set(name, new Set(await this.read(name).catch(() => [])));
    this.loads++;
    this.changes.emit();
  }

  /** Reads again, since another tab may have added to it. */
  private async save(name: string): Promise<void> {
    const keys = this.unsaved.get(name)!;
    const before = await this.read(name).finally(() => this.unsaved.delete(name));
    await this.profile.workspace.store.setValue(name, [...new Set([...before, ...keys])]);
  }
}

export const seenNotesOf = perProfile((profile) => new SeenNotes(profile));

/** Renders again when what `select` gives has changed. */
export function useSeenNotes<T>(select: (seen: SeenNotes) => T): T {
  const seen = seenNotesOf(useProfile());
  return useSyncExternalStore(seen.changes.subscribe, () => select(seen));
}
