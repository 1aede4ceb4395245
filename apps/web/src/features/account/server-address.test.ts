import { readServerAddress } from './server-address';

test.each([
  [' school.lan:8080 ', ['https://school.lan:8080/', 'http://school.lan:8080/'], '/'],
  ['HTTP://School.lan/postil', ['http://school.lan/postil/'], '/'],
  ['https://school.lan/postil/join#abc', ['https://school.lan/postil/'], '/join#abc'],
])('%s names a server', (typed, candidates, route) => {
  expect(readServerAddress(typed)).toEqual({ candidates, route });
});

test.each(['', 'my school', 'file:///notes', 'http://school.lan@other.lan/'])('"%s" names none', (typed) => {
  expect(readServerAddress(typed)).toBeUndefined();
});
