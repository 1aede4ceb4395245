import { encodePath } from './links';

test.each(['a:b/c?d=1+2%#é', 'a/../b', '/a'])('%s, encoded, leads back to itself', (path) =>
  expect(decodeURIComponent(new URL(encodePath(path), 'https://archive.test/').pathname.slice(1))).toBe(path),
);
