import { encodePath, resolveLink } from './links';

test.each([
  ['A/Ray_Charles', '../I/m/a%20b.png', 'I/m/a b.png'],
  ['A/AC/DC', '../Rock#History', 'A/Rock'],
  ['A/Page', '/-/style.css?v=2', '-/style.css'],
  ['index', './Category:Physics', 'Category:Physics'],
  ['index', '100%_sure%3F', '100%_sure?'],
  ['site.org/a/b', '..', 'site.org/'],
  ['index', '../../above', 'above'],
  ['index', '#top', 'index'],
  ['index', 'https://outside.test/', undefined],
  ['index', '//outside.test/', undefined],
  ['index', ' data:text/plain,x', undefined],
])('from %s, %s leads to %s', (from, reference, path) => expect(resolveLink(from, reference)).toBe(path));

test.each(['a:b/c?d=1+2%#é', 'a/../b', '/a'])('%s, encoded, leads back to itself', (path) =>
  expect(resolveLink('index', encodePath(path))).toBe(path),
);
