import { createStore } from '../lib/store';
import { messageOf } from './use-task';

// What `Toasts` and `Announcer` show. It stands apart from them, so that code with no screen can call it.

interface Toast {
  text: string;
  action?: { label: string; run(): void };
}

export const currentToast = createStore<Toast | undefined>(undefined);

export const toast = (text: string, action?: Toast['action']): void => currentToast.set({ text, action });
export const toastError = (error: unknown): void => toast(messageOf(error));

export const announcement = createStore<{ id: number; text: string } | undefined>(undefined);
let count = 0;

/** Tells a screen reader of something that others can see for themselves. */
export const announce = (text: string): void => announcement.set({ id: count++, text });

/** Call before a dialog covers the page, or what was said last is said again when it closes. */
export const forgetAnnouncement = (): void => announcement.set(undefined);
