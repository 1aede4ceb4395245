import { startServer, type TestServer } from '../support/server';
import { METRICS, school } from './school';

/** One server for all the tests of a file. */
export function useServer(env: Record<string, string>) {
  let server: TestServer;
  beforeAll(async () => (server = await startServer({ env: { ...METRICS, ...env } })));
  afterAll(() => server?.stop());
  return { server: () => server, ...school(() => server) };
}
