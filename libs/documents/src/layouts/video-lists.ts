import { type Archive, type Item, pageNameOf, readMetadata } from '@postil/zim';
import * as v from 'valibot';
import type { ShelfEntry } from '../document';
import { isPage } from '../kinds';
import { once } from '../once';
import type { Link } from '../video/course-page';
import { playerPage, storedPageOf, videoOn } from '../video/player-page';
import { bookOf } from '../video/playlist';
import { type Adapter, firstEntry, readData, textOrNumber, wellFormed } from './layout';

/** TED gives a text in several languages, the archive's own first. */
const text = v.fallback(
  v.union([
    v.string(),
    v.pipe(
      v.array(v.object({ text: v.string() })),
      v.transform((texts) => texts[0]?.text ?? ''),
    ),
  ]),
  '',
);
const listed = v.object({ id: textOrNumber, slug: text, title: text, description: text, speaker: text });
type Listed = v.InferOutput<typeof listed>;
type Talk = Listed & Link;

interface Playlist {
  /** No entry has it: it only names the book. */
  path: string;
  title: string;
  talks: Talk[];
}

const LIST_START = /^(?:var |window\.)?json_(\S+) = /m;
const LONGEST_DESCRIPTION = 300;

/** A script that gives each list a variable. */
function parseLists(script: string): [name: string, videos: Listed[]][] {
  const [, ...parts] = script.split(LIST_START);
  if (parts.length === 0) throw new SyntaxError('It has no list.');
  return parts.flatMap((name, at) => {
    const json = parts[at + 1]!;
    return at % 2 ? [] : [[name, wellFormed(listed, JSON.parse(json.slice(0, json.lastIndexOf(']') + 1)))]];
  });
}

/** Those that have a page here, each once. Version 1 of both scrapers gives each video a folder. */
async function withPages(archive: Archive, videos: Listed[]): Promise<Talk[]> {
  const spellings = ({ slug, id }: Listed): string[] =>
    (slug ? [slug, `${slug}.html`] : [`${id}/index.html`]).map((path) =>
      archive.hasNewNamespaces ? path : `A/${path}`,
    );
  const found = await archive.findEntries(videos.flatMap(spellings));
  return videos.flatMap((video) => {
    const path = spellings(video).find((each) => found.has(each));
    const entry = found.get(path!);
    found.delete(path!);
    return entry ? { ...video, path: entry.path, title: video.title || entry.title } : [];
  });
}

async function readPlaylists(
  archive: Archive,
  scripts: Item[],
  names: Map<string, string>,
): Promise<Playlist[]> {
  const lists = new Map<string, Listed[]>();
  for (const script of scripts)
    for (const [name, videos] of await readData(archive, script, parseLists))
      lists.set(name, (lists.get(name) ?? []).concat(videos));
  const { Title = '' } = await readMetadata(archive);
  const playlists: Playlist[] = [];
  for (const [name, videos] of lists) {
    const title = names.get(name) || (lists.size === 1 && Title) || name.replaceAll('_', ' ');
    playlists.push({ path: `playlist/${name}`, title, talks: await withPages(archive, videos) });
  }
  return playlists.filter(({ talks }) => talks.length > 0);
}

function shelfOf(playlists: Playlist[]): ShelfEntry[] {
  if (playlists.length === 1)
    return playlists[0]!.talks.map(({ path, title, speaker, description }) => ({
      title,
      author: speaker,
      description: description.length > LONGEST_DESCRIPTION ? '' : description,
      files: [{ path, label: '' }],
    }));
  return playlists.map(({ path, title, talks }) => ({
    title,
    author: '',
    description: '',
    book: path,
    files: [{ path: talks[0]!.path, label: '' }],
  }));
}

/** A video's own playlist is one that the shelf opens with it, or else the shortest, which is not "all uploads". */
function playlistsByTalk(playlists: Playlist[]): Map<string, [Playlist, Talk]> {
  const longestFirst = [...playlists].sort((a, b) => b.talks.length - a.talks.length);
  return new Map(
    [Infinity, 1].flatMap((count) =>
      longestFirst.flatMap((list) =>
        list.talks.slice(0, count).map((talk) => [talk.path, [list, talk]] as const),
      ),
    ) as [string, [Playlist, Talk]][],
  );
}

/** The newest TED archives have a list for each language that their home page offers. */
async function languageLists(archive: Archive, codes: Iterable<string>): Promise<Item[]> {
  const paths = [...new Set(['en', ...codes])].map((code) => `assets/data_${code}.js`);
  const found = await archive.findEntries(paths);
  return paths.map((path) => found.get(path)).filter((entry) => entry?.kind === 'item');
}

/** TED, and YouTube before version 3: a page for each video, and a home that a script fills from lists. */
export const videoLists: Adapter = {
  scraper: /youtube|\bted/i,
  async open(archive) {
    if (!archive.mimeTypes.some((type) => type.includes('javascript'))) return undefined;
    const script = await firstEntry(archive, 'assets/data.js', 'JS/data.js');
    const home = script || (await archive.findItem('index')) ? await archive.mainItem() : undefined;
    if (!home || !isPage(home)) return undefined;
    const { options } = await storedPageOf(archive, home);
    const scripts = script ? [script] : await languageLists(archive, options.keys());
    if (scripts.length === 0 || !LIST_START.test(await archive.readText(scripts[0]!))) return undefined;
    const playlists = once(() => readPlaylists(archive, scripts, options));
    const byTalk = once(async () => playlistsByTalk(await playlists()));
    return {
      entries: scripts.map(({ path }) => path),
      hasVideos: async () => true,
      isHome: ({ path }) => pageNameOf(path) === pageNameOf(home.path),
      shelf: once(async () => shelfOf(await playlists())),
      async page(item) {
        const video = isPage(item) && videoOn(item, await storedPageOf(archive, item));
        if (!video) return undefined;
        const [playlist, talk] = (await byTalk()).get(item.path) ?? [];
        return {
          ...playerPage(archive, { ...video, title: talk?.title ?? video.title }),
          book: playlist?.path,
        };
      },
      async book(path) {
        const playlist = (await playlists()).find((each) => each.path === path);
        return playlist && bookOf(archive, { path, title: playlist.title, author: '' }, playlist.talks);
      },
    };
  },
};
