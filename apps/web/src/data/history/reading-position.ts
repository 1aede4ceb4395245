/** Safari allows only a few history writes a second. */
const SAVE_DELAY_MS = 400;

let pending: { href: string; position: number; timer: ReturnType<typeof setTimeout> } | undefined;

/** Keeps the place in the history entry, so that Back and a reload return to it. */
export function notePosition(position: number): void {
  clearTimeout(pending?.timer);
  pending = { href: location.href, position, timer: setTimeout(savePosition, SAVE_DELAY_MS) };
}

export function savePosition(): void {
  clearTimeout(pending?.timer);
  if (pending?.href === location.href) history.replaceState({ position: pending.position }, '');
  pending = undefined;
}

export const savedPosition = (): number | undefined =>
  (history.state as { position?: number } | null)?.position;
