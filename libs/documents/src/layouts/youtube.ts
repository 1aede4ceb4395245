import type { Archive } from '@postil/zim';
import * as v from 'valibot';
import type { ShelfEntry } from '../document';
import { clockTime } from '../media-time';
import { once } from '../once';
import { decodeLeniently } from '../references';
import { type Link, linesOf, listPage } from '../video/course-page';
import { playerPage } from '../video/player-page';
import { bookOf } from '../video/playlist';
import { type Adapter, type LayoutPage, readData, wellFormed } from './layout';

const text = v.fallback(v.string(), '');
const author = v.fallback(v.object({ channelTitle: text }), { channelTitle: '' });
const list = <Schema extends v.GenericSchema>(
  schema: Schema,
): v.GenericSchema<unknown, v.InferOutput<Schema>[]> =>
  v.pipe(
    v.fallback(v.array(v.unknown()), []),
    v.transform((items) => wellFormed(schema, items)),
  );

const video = v.object({
  title: v.string(),
  description: text,
  author,
  videoPath: v.string(),
  thumbnailPath: text,
  subtitlePath: text,
  subtitleList: list(v.object({ code: v.string(), name: text })),
  chapterList: list(v.object({ startTime: v.pipe(v.number(), v.minValue(0)), title: v.string() })),
});
const playlist = v.object({
  title: v.string(),
  description: text,
  author,
  videos: list(v.object({ slug: v.string(), title: v.string(), thumbnailPath: text, duration: text })),
});
const playlists = v.object({ playlists: list(v.object({ slug: v.string() })) });
/** The channel's own lists, which `playlists.json` leaves out. Their names differ between versions. */
const channel = v.object({
  mainPlaylist: text,
  firstPlaylist: text,
  userLongUploadsPlaylist: text,
  userShortUploadsPlaylist: text,
  userLivesPlaylist: text,
});
type Playlist = v.InferOutput<typeof playlist>;

/** An empty stub, which the titles and the search index point to. */
const pathOf = (slug: string): string => `index/${slug}`;
const playlistData = (slug: string): string => `playlists/${slug}.json`;

async function dataAt<Data>(
  archive: Archive,
  path: string,
  schema: v.GenericSchema<unknown, Data>,
): Promise<Data | undefined> {
  const item = await archive.findItem(path);
  return item && readData(archive, item, (json) => v.parse(schema, JSON.parse(json)));
}

/** From ISO 8601, such as `PT4M5S`. */
function lengthOf(duration: string): string | undefined {
  const parts = /^PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?$/.exec(duration)?.slice(1);
  return parts && clockTime(parts.reduce((sum, part = '0') => sum * 60 + Number(part), 0));
}

const linksOf = ({ videos }: Playlist): Link[] =>
  videos.map(({ slug, title, thumbnailPath, duration }) => ({
    path: pathOf(slug),
    title,
    picture: thumbnailPath,
    detail: lengthOf(duration),
  }));

async function playlistPage(archive: Archive, slug: string): Promise<LayoutPage | undefined> {
  const data = await dataAt(archive, playlistData(slug), playlist);
  if (!data) return undefined;
  const { title, author, description } = data;
  const heading = { path: pathOf(slug), title, lines: linesOf(`${author.channelTitle}\n${description}`) };
  const html = async (): Promise<string> => listPage(heading, linksOf(data));
  return { title, book: heading.path, entries: [playlistData(slug)], html };
}

async function videoPage(archive: Archive, slug: string, stub: string): Promise<LayoutPage | undefined> {
  const dataPath = `videos/${slug}.json`;
  const data = await dataAt(archive, dataPath, video);
  if (!data) return undefined;
  // The stub names the first playlist that has the video.
  const listSlug = /\?list=([^'"]+)/.exec(stub)?.[1];
  const page = playerPage(
    archive,
    {
      path: pathOf(slug),
      title: data.title,
      lines: linesOf(`${data.author.channelTitle}\n${data.description}`),
      media: data.videoPath,
      poster: data.thumbnailPath,
      tracks: data.subtitleList.map(({ code, name }) => ({
        path: `${data.subtitlePath}/video.${code}.vtt`,
        language: code,
        label: name,
      })),
      chapters: data.chapterList.map(({ startTime, title }) => ({ start: startTime, title })),
    },
    listSlug ? [dataPath, pathOf(listSlug), playlistData(listSlug)] : [dataPath],
  );
  return { ...page, book: listSlug && pathOf(listSlug) };
}

async function readShelf(archive: Archive): Promise<ShelfEntry[]> {
  const slugs = new Set([
    ...((await dataAt(archive, 'playlists.json', playlists))?.playlists.map(({ slug }) => slug) ?? []),
    ...Object.values((await dataAt(archive, 'channel.json', channel)) ?? {}).filter(Boolean),
  ]);
  const shelf: ShelfEntry[] = [];
  for (const slug of slugs) {
    const data = await dataAt(archive, playlistData(slug), playlist);
    if (!data) continue;
    const { title, author, description } = data;
    const book = pathOf(slug);
    shelf.push({ title, author: author.channelTitle, description, book, files: [{ path: book, label: '' }] });
  }
  return shelf;
}

/** From version 3: an application over JSON. `videoLists` reads the earlier ones. */
export const youtube: Adapter = {
  scraper: /youtube/i,
  async open(archive) {
    const entries = ['channel.json', 'playlists.json'];
    if ((await archive.findEntries(entries)).size < entries.length) return undefined;
    const all = once(() => readShelf(archive));
    return {
      entries,
      hasVideos: async () => true,
      isHome: ({ path }) => path === 'index.html',
      // An archive of one playlist opens on it.
      shelf: async () => ((await all()).length > 1 ? all() : []),
      async route(fragment) {
        const slug = /^\/(?:watch|playlist)\/([^?]+)/.exec(fragment)?.[1];
        return slug ? pathOf(decodeLeniently(slug)) : fragment === '/' ? (await all())[0]?.book : undefined;
      },
      async page(item) {
        const slug = /^index\/(.+)/s.exec(item.path)?.[1];
        if (!slug) return undefined;
        return (await videoPage(archive, slug, await archive.readText(item))) ?? playlistPage(archive, slug);
      },
      async book(path) {
        const data = await dataAt(archive, playlistData(path.replace(/^index\//, '')), playlist);
        return (
          data &&
          bookOf(archive, { path, title: data.title, author: data.author.channelTitle }, linksOf(data))
        );
      },
    };
  },
};
