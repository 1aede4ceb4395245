import type { Shell } from '@postil/app-shell';
import { followBackButton } from './back-button';
import { openShell } from './native-shell';
import { shadeStatusBar } from './status-bar';

async function start(): Promise<void> {
  (globalThis as { postilShell?: Shell }).postilShell = await openShell();
  followBackButton();
  shadeStatusBar();
  if (location.pathname === '/') history.replaceState(null, '', '/resume');
  const reader = document.querySelector<HTMLElement>('[data-reader]')!.dataset.reader!;
  await import(new URL(reader, document.baseURI).href);
}

void start();
