import { homedir } from 'node:os';
import { join } from 'node:path';
import { Settings } from './settings';

test('the defaults are private', () => {
  expect(new Settings({}, {})).toMatchObject({
    host: '127.0.0.1',
    port: 8080,
    registration: 'invite',
    rateLimits: true,
    trustedProxies: [],
  });
});

test('values read as env files leave them', () => {
  const env = {
    POSTIL_REGISTRATION: '"Open"\r',
    POSTIL_RATE_LIMITS: ' OFF ',
    DATABASE_URL: '',
    POSTIL_DATA_DIR: '"~/Postil data"\r',
    POSTIL_MAX_MESSAGE_SIZE: '4.3GB',
    POSTIL_PUBLIC_URL: 'https://school.test/notes/',
  };
  expect(new Settings({}, env)).toMatchObject({
    registration: 'open',
    rateLimits: false,
    databaseUrl: undefined,
    libraryDir: join(homedir(), 'Postil data', 'library'),
    limits: { messageBytes: 2 ** 31 - 1 },
    urlPrefix: '/notes',
    publicUrl: 'https://school.test/notes',
  });
});

test.each([
  ['12GB', 12e9],
  ['1,5 GB', 1.5e9],
  ['1.5 gib', 1.5 * 2 ** 30],
  ['4096', 4096],
  ['2 Go', 2e9],
  ['1 500 MB', 1.5e9],
])('%s is a size', (size, bytes) => {
  expect(new Settings({}, { POSTIL_MAX_STORAGE_PER_USER: size }).limits.storageBytesPerUser).toBe(bytes);
});

test.each([
  ['POSTIL_URL_PREFIX', '/a"b'],
  ['POSTIL_URL_PREFIX', '/api'],
  ['POSTIL_TRUSTED_PROXIES', '10.0.0.0/8, everyone'],
  ['POSTIL_MAX_SOCKETS', '-1'],
  ['POSTIL_MAX_MESSAGE_SIZE', 'large'],
  ['POSTIL_MAX_SIDECAR_SIZE', '1,500 MB'],
])('%s=%s is refused by name', (name, value) => {
  expect(() => new Settings({}, { [name]: value })).toThrow(`${name} must be`);
});

test('a refused URL is not repeated, since it may hold a password', () => {
  expect(() => new Settings({}, { DATABASE_URL: 'mysql://a:secret@b/c' })).toThrow(
    /^DATABASE_URL must be a URL that starts with postgres:\/\/ or postgresql:\/\/\.$/,
  );
});
