import type { SignInCard } from '@postil/api-schema';
import { signedIn } from '../../data/session/account';
import { STORAGE_NAMESPACE } from '../../lib/location';
import { createStore, useStore } from '../../lib/store';

// The server shows a password once. So its card stays in this browser tab, through other screens and a reload,
// until the teacher is done with it or signs out. No other tab or person gets it.

interface Unprinted {
  teacher?: string;
  byClass: Record<string, SignInCard[]>;
}

const KEY = `${STORAGE_NAMESPACE}:cards`;
const NONE: SignInCard[] = [];

const teacherNow = (): string | undefined => signedIn.get()?.account.id;

function read(): Unprinted {
  try {
    return (JSON.parse(sessionStorage.getItem(KEY) ?? 'null') as Unprinted | null) ?? { byClass: {} };
  } catch {
    return { byClass: {} };
  }
}

const unprinted = createStore(read());
const hasCards = (): boolean => Object.keys(unprinted.get().byClass).length > 0;

function save(byClass: Unprinted['byClass']): void {
  unprinted.set({ teacher: teacherNow(), byClass });
  try {
    if (hasCards()) sessionStorage.setItem(KEY, JSON.stringify(unprinted.get()));
    else sessionStorage.removeItem(KEY);
  } catch (error) {
    console.warn('The sign-in cards will not outlast a reload', error);
  }
}

/** Runs for as long as the app does. Returns a function that ends it. */
export function watchUnprintedCards(): () => void {
  const dropOthers = (): void => void (unprinted.get().teacher !== teacherNow() && save({}));
  const warn = (event: Event): void => void (hasCards() && event.preventDefault());
  dropOthers();
  const unsubscribe = signedIn.subscribe(dropOthers);
  addEventListener('beforeunload', warn);
  return () => {
    unsubscribe();
    removeEventListener('beforeunload', warn);
  };
}

/** A person's new card replaces their old one. Cards that arrive after their teacher has left are not kept. */
export function keepCards(teacher: string, classId: string, cards: SignInCard[]): void {
  if (cards.length === 0 || teacher !== teacherNow()) return;
  const { byClass } = unprinted.get();
  const renewed = new Set(cards.map(({ id }) => id));
  save({
    ...byClass,
    [classId]: [...(byClass[classId] ?? []).filter(({ id }) => !renewed.has(id)), ...cards],
  });
}

export function discardCards(classId: string): void {
  const { [classId]: _done, ...others } = unprinted.get().byClass;
  save(others);
}

export const useUnprintedCards = (classId: string): SignInCard[] =>
  useStore(unprinted).byClass[classId] ?? NONE;
