import { pause, retryDelay } from '@postil/network';

/** Bad Wi-Fi and a server that is switched off fail requests without going offline, so there is no event to wait for. */
export async function keepTrying<T>(work: () => Promise<T>): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await work();
    } catch (error) {
      console.warn(error);
      await pause(retryDelay(failures));
    }
  }
}
