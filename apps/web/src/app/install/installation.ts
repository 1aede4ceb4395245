import { prefetchCode } from '../../data/offline-code';
import { keepTrying } from '../../lib/keep-trying';
import { BASE_URL } from '../../lib/location';
import { shell } from '../../lib/mobile-shell';
import { createStore } from '../../lib/store';

/** Whether the app is kept on the device, so that it starts with no network. */
export const startsOffline = createStore(Boolean(shell ?? navigator.serviceWorker?.controller));

/** Set while a newer release is on the device. Calling it reloads the page. */
export const pendingUpdate = createStore<(() => void) | undefined>(undefined);

/** Set while the browser offers to put the app on the home screen. */
export const installOffer = createStore<{ prompt(): Promise<unknown> } | undefined>(undefined);

const reload = (): void => location.reload();

/** From here on, every screen opens without the server. */
const markReady = (): void => void document.documentElement.toggleAttribute('data-offline-ready', true);

/** Makes the app ready to lose its server. Call it once, as the page starts. */
export function prepareForOffline(started: Promise<void>): void {
  if (shell || import.meta.env.DEV) return;
  addEventListener('beforeinstallprompt', (event) => {
    event.preventDefault();
    installOffer.set(event as Event & { prompt(): Promise<unknown> });
  });
  addEventListener('appinstalled', () => installOffer.set(undefined));
  const loaded = new Promise((resolve) => addEventListener('load', resolve));
  // Waking the worker would slow the first article. If the start failed, an update may be the cure.
  void Promise.all([loaded, started]).then(keepApp);
}

async function keepApp(): Promise<void> {
  const workers = navigator.serviceWorker as ServiceWorkerContainer | undefined;
  workers?.addEventListener('controllerchange', () => {
    // Another tab has taken the update.
    if (startsOffline.get()) pendingUpdate.set(reload);
    startsOffline.set(true);
    markReady();
  });
  const registration = workers && (await register(workers).catch(console.warn));
  if (registration) return watchForUpdates(workers, registration);
  await keepTrying(prefetchCode);
  markReady();
  if (workers) watchForUpdates(workers, await keepTrying(() => register(workers)));
}

/** Fails if a first install is cut off, which the browser itself would not try again. */
async function register(workers: ServiceWorkerContainer): Promise<ServiceWorkerRegistration> {
  const registration = await workers.register(`${BASE_URL}service-worker.js`);
  const { active, installing } = registration;
  if (active) {
    startsOffline.set(true);
    markReady();
  } else if (installing) {
    await new Promise((resolve) => installing.addEventListener('statechange', resolve, { once: true }));
    if (installing.state === 'redundant') throw new Error('service worker install failed');
  }
  return registration;
}

function watchForUpdates(workers: ServiceWorkerContainer, registration: ServiceWorkerRegistration): void {
  function offerUpdate(): void {
    if (!registration.waiting || !registration.active) return;
    pendingUpdate.set(() => {
      if (!registration.waiting) return reload();
      workers.addEventListener('controllerchange', reload);
      registration.waiting.postMessage('take-over');
    });
  }
  const watch = (): void => registration.installing?.addEventListener('statechange', offerUpdate);
  registration.addEventListener('updatefound', watch);
  watch();
  offerUpdate();

  // An installed app may stay open for weeks.
  const check = (): void => void registration.update().catch(() => undefined);
  addEventListener('online', check);
  document.addEventListener('visibilitychange', () => document.hidden || check());
}
