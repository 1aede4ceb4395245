import { pageNameOf } from '@postil/zim';
import JSON5 from 'json5';
import * as v from 'valibot';
import type { ShelfEntry } from '../document';
import { isPlayed } from '../kinds';
import { once } from '../once';
import { fileName } from '../paths';
import { linesOf } from '../video/course-page';
import { playerPage, type Track } from '../video/player-page';
import { subtitleLanguage } from '../video/subtitle-names';
import { type Adapter, firstEntry, readData, textOrNumber, wellFormed } from './layout';

const text = v.fallback(v.pipe(v.union([textOrNumber, v.array(textOrNumber)]), v.transform(String)), '');
const record = v.object({
  ti: text,
  dsc: text,
  aut: text,
  fp: v.array(v.string()),
});

/** Python's literals are JSON5, but for their escape of characters past U+FFFF. */
function parseDatabase(script: string): v.InferOutput<typeof record>[] {
  const list = script
    .slice(script.indexOf('['), script.lastIndexOf(']') + 1)
    .replace(/\\(?:U([\da-f]{8})|.)/g, (escape, hex?: string) =>
      hex ? String.fromCodePoint(parseInt(hex, 16)) : escape,
    );
  return wellFormed(record, JSON5.parse(list));
}

const endingOf = (name: string): string => /\.(\w{1,5})$/.exec(name)?.[1]?.toUpperCase() ?? fileName(name);

const PLAYED = /\.(webm|mp4|m4[av]|og[gav]|mov|mkv|mp3|opus|wav|flac)$/i;

/** The subtitles among a title's files, by the file that they are for. A lone video has them whatever their names. */
function tracksIn(names: string[]): Map<string, Track[]> {
  const played = names.filter((name) => PLAYED.test(name));
  const subtitles = names.filter((name) => /\.(vtt|srt)$/i.test(name));
  const tracksOf = (video: string): Track[] =>
    subtitles.flatMap((name) => {
      const language = subtitleLanguage(video, name) ?? (played.length === 1 ? '' : undefined);
      return language === undefined ? [] : { path: `files/${name}`, language, label: fileName(name) };
    });
  return new Map(played.map((name) => [`files/${name}`, tracksOf(name)]));
}

interface Title {
  entry: ShelfEntry;
  tracks: Map<string, Track[]>;
}

function toTitle({ ti, dsc, aut, fp: names }: v.InferOutput<typeof record>): Title {
  const tracks = tracksIn(names);
  const subtitles = new Set([...tracks.values()].flat().map(({ path }) => path));
  const fp = names.filter((name) => !subtitles.has(`files/${name}`));
  const endingsDiffer = new Set(fp.map(endingOf)).size === fp.length;
  const files = fp.map((name) => ({
    path: `files/${name}`,
    label: (endingsDiffer ? endingOf : fileName)(name),
  }));
  // The scraper's word for a missing title.
  const title = ti && ti !== 'Unknown?' ? ti : fileName(fp[0] ?? '');
  return { entry: { title, author: aut, description: dsc, files }, tracks };
}

const listedAs = (path: string): string => path.replace(/^[-AI]\//, '');

/** Collections of files, which Kiwix calls "zimgit". */
export const nautilus: Adapter = {
  scraper: /nautilus/i,
  async open(archive) {
    const database = await firstEntry(archive, 'database.js');
    if (!database || !(await archive.readText(database)).startsWith('var DATABASE')) return undefined;
    const all = once(async () =>
      (await readData(archive, database, parseDatabase)).filter(({ fp }) => fp.length > 0).map(toTitle),
    );
    const shelf = once(async () => (await all()).map(({ entry }) => entry));
    const videos = once(async () => {
      const played = (await all()).flatMap(({ entry, tracks }) =>
        [...tracks].map(([path, own]) => [path, { entry, tracks: own }] as const),
      );
      return new Map(played);
    });
    const titles = once(async () => {
      const named = (await shelf()).flatMap(({ title, files }) =>
        files.map(
          ({ path, label }) => [path, label === fileName(path) ? `${title}: ${label}` : title] as const,
        ),
      );
      return new Map(named);
    });
    return {
      entries: [database.path],
      isHome: ({ path }) => pageNameOf(path) === 'home',
      shelf,
      titleOf: async ({ path }) => (await titles()).get(listedAs(path)),
      hasVideos: async () => [...(await videos()).values()].some(({ tracks }) => tracks.length > 0),
      async page(item) {
        const { path } = item;
        const video = isPlayed(item) ? (await videos()).get(listedAs(path)) : undefined;
        if (!video) return undefined;
        const lines = linesOf(`${video.entry.author}
${video.entry.description}`);
        const title = (await titles()).get(listedAs(path))!;
        return playerPage(archive, { path, title, lines, media: path, tracks: video.tracks });
      },
    };
  },
};
