import { type ChildProcess, spawn } from 'node:child_process';
import { ApiClient } from './api-client';
import { findProgram } from './programs';
import { endProcess } from './server';
import { freePort } from './services';
import { eventually } from './wait';

export const hasKiwixServe = findProgram('kiwix-serve') !== undefined;

export class KiwixServe extends ApiClient {
  constructor(
    url: string,
    readonly process: ChildProcess,
  ) {
    super(url);
  }

  stop() {
    return endProcess(this.process, 'SIGKILL');
  }
}

/** The peer, on loopback, with names that lack their date turned on. */
export async function startKiwixServe(files: string[]) {
  const port = await freePort();
  const args = ['--address=127.0.0.1', `--port=${port}`, '--nodatealiases', ...files];
  const server = new KiwixServe(`http://127.0.0.1:${port}`, spawn('kiwix-serve', args, { stdio: 'ignore' }));
  await eventually(() => server.call('GET', '/catalog/v2/root.xml'), 120_000).catch(
    async (error: unknown) => {
      await server.stop();
      throw error;
    },
  );
  return server;
}
