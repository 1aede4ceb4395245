import { encodePath } from '@postil/zim/text';
import { useMemo } from 'react';
import { navigate, useLocationProperty } from 'wouter/use-browser-location';
import { BASE_PATH, SERVER_URL } from '../../lib/location';
import { shell } from '../../lib/mobile-shell';
import { savePosition } from '../history/reading-position';

export interface ReaderAddress {
  /** An archive's name or UUID, or a work. */
  archive: string;
  /** Empty for the main page. */
  path?: string;
  fragment?: string;
  /** The mark to open at. */
  mark?: string;
  /** The id of the user whose notes alone are listed. */
  person?: string;
  /** A search hit's words, to be lit, and some text round the one to open at. */
  find?: string;
  near?: string;
}

/** The mobile app's own server takes an address whose last segment has a dot for a file, and would fail a reload. */
const ENDING = shell ? '/~' : '';

const hashOf = (fragment?: string): string => (fragment ? `#${encodeURIComponent(fragment)}` : '');

/** Relative to the app's base, as the router wants it. `more` is for those who add to the reader. */
export function readerHref(
  { archive, path, fragment, mark, person, find, near }: ReaderAddress,
  more: Record<string, string> = {},
): string {
  const parameters = Object.entries({ mark, person, find, near, ...more }).filter(
    (each): each is [string, string] => !!each[1],
  );
  const query = parameters.length > 0 ? `?${new URLSearchParams(parameters)}` : '';
  return `/read/${encodeURIComponent(archive)}/${encodePath(path ?? '')}${ENDING}${query}${hashOf(fragment)}`;
}

/** For anyone who may read the note, on any device. It names the work, so it opens whichever edition they have. */
export const noteUrl = ({ work, path }: { work: string; path: string }, mark?: string): string =>
  `${SERVER_URL}read/${encodeURIComponent(work)}/${encodePath(path)}${mark ? `?${new URLSearchParams({ mark })}` : ''}`;

/** Changes whose notes the open page lists, and nothing else in its address. */
export function choosePerson(person: string): void {
  savePosition();
  const url = new URL(location.href);
  if (person) url.searchParams.set('person', person);
  else url.searchParams.delete('person');
  navigate(url.href, { replace: true, state: history.state as unknown });
}

/** Puts in the address where the open page's scripts have moved to. */
export function showRoute(fragment: string, isNew: boolean): void {
  savePosition();
  navigate(location.pathname + location.search + hashOf(fragment), { replace: !isNew });
}

/** Gives the open page its own name, and keeps whatever else the address says. */
export function correctAddress({ archive, path, fragment }: ReaderAddress): void {
  const href =
    BASE_PATH + readerHref({ archive, path }) + location.search + (location.hash || hashOf(fragment));
  navigate(href, { replace: true, state: history.state as unknown });
}

export const goTo = (address: ReaderAddress, options?: { replace?: boolean; state?: unknown }): void =>
  navigate(BASE_PATH + readerHref(address), options);

/** Leaves the page that is being read, so that Back returns to the same place in it. */
export function followLink(address: ReaderAddress): void {
  savePosition();
  goTo(address);
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A typed address may hold a bare %.
    return text;
  }
}

/** Read from the raw URL, as the router's own decoding would take `%25` apart twice. */
export function readerAddressOf(href: string): Required<ReaderAddress> {
  const url = new URL(href);
  const pathname =
    ENDING && url.pathname.endsWith(ENDING) ? url.pathname.slice(0, -ENDING.length) : url.pathname;
  const [archive = '', ...segments] = pathname.slice(`${BASE_PATH}/read/`.length).split('/');
  return {
    archive: decode(archive),
    path: segments.map(decode).join('/'),
    fragment: decode(url.hash.slice(1)),
    mark: url.searchParams.get('mark') ?? '',
    person: url.searchParams.get('person') ?? '',
    find: url.searchParams.get('find') ?? '',
    near: url.searchParams.get('near') ?? '',
  };
}

export function useReaderAddress(): Required<ReaderAddress> {
  const href = useLocationProperty(() => location.href);
  return useMemo(() => readerAddressOf(href), [href]);
}
