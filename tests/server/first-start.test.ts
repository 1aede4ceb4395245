import { setTimeout as pause } from 'node:timers/promises';
import { PASSWORD, TestServer } from '../support/server';
import { freePort } from '../support/services';
import { query } from '../support/sql';

test('the admin exists from the first moment at which /readyz says ready', async () => {
  const port = await freePort();
  const server = new TestServer({ embedded: true, port, env: { POSTIL_ADMIN_PASSWORD: PASSWORD } });
  let isStarting = true;
  const started = server.start().finally(() => (isStarting = false));
  const isReady = () =>
    fetch(`http://127.0.0.1:${port}/readyz`).then(
      ({ ok }) => ok,
      () => false,
    );
  try {
    // Asked often, since the gap was as long as hashing one password.
    while (isStarting && !(await isReady())) await pause(10);
    expect(await query(server.postgres.url, 'SELECT username FROM users WHERE admin')).toEqual([
      { username: 'admin' },
    ]);
  } finally {
    await started.finally(() => server.stop());
  }
});
