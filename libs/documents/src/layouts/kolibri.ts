import { type Archive, type Item, PACK_RECORD_NAME, readMetadata } from '@postil/zim';
import * as v from 'valibot';
import { isPage } from '../kinds';
import { once } from '../once';
import { fileName } from '../paths';
import { decodeLeniently } from '../references';
import { type Heading, type Link, linesOf, listPage } from '../video/course-page';
import { playerPage, storedPageOf, videoOn } from '../video/player-page';
import { bookOf } from '../video/playlist';
import type { StoredPage } from '../video/stored-page';
import { type Adapter, firstEntry, type Layout, type LayoutPage, readData } from './layout';

interface Topic extends Heading {
  children: (Link & { level?: number })[];
}

/** Where one version of the scraper keeps things. */
interface Version {
  entries: string[];
  root: string;
  /** Matches the path of a lesson's page. */
  lesson: RegExp;
  /** Where a link of a breadcrumb leads. */
  topicAt(href: string): string;
  topicOf(item: Item): Promise<Topic | undefined>;
  /** The entries that a page means by an address. Each file is named by its checksum, so the name is enough. */
  mediaAt(href: string): string;
  documentAt(href: string): string;
}

const NODE = /^(A\/)?[\da-f]{32}(_alt)?$/;
const DOCUMENT = /\.(pdf|epub)$/i;
/** Naming a PDF means reading every lesson's page once. */
const MOST_ENTRIES_FOR_TITLES = 50_000;

/** Version 1 has a page of cards for each topic, and names every page by its node's id. */
function withPages(archive: Archive, root: string, about: string): Version {
  const [pages, files] = archive.hasNewNamespaces ? ['', ''] : ['A/', 'I/'];
  const topicAt = (href: string): string => pages + href.replace(/^\.\//, '');
  const mediaAt = (href: string): string => files + fileName(href);
  return {
    entries: [root, about],
    root,
    lesson: NODE,
    topicAt,
    mediaAt,
    documentAt: mediaAt,
    async topicOf(item) {
      if (!NODE.test(item.path)) return undefined;
      const { title, lines, trail, links } = await storedPageOf(archive, item);
      const children = links
        .filter(({ href }) => href.startsWith('./'))
        .map(({ href, title, picture }) => ({
          path: topicAt(href),
          title,
          picture: picture && mediaAt(picture),
        }));
      const above = trail.map(({ href, title }) => ({ path: topicAt(href), title }));
      return children.length > 0 ? { path: item.path, title, lines, trail: above, children } : undefined;
    },
  };
}

const named = v.object({ slug: v.string(), title: v.string() });
const node = v.object({ ...named.entries, kind: v.string(), thumbnail: v.nullish(v.string()) });
const topic = v.object({
  title: v.string(),
  description: v.fallback(v.string(), ''),
  parents: v.array(named),
  sections: v.array(v.object({ ...node.entries, subsections: v.array(node) })),
});
const topicPath = (slug: string): string => `topics/${slug}.json`;

/** Version 2 has an application over a JSON file for each topic. That file is the topic's path here. */
function withApplication(archive: Archive, rootSlug: string): Version {
  const linkTo = ({ slug, title, kind, thumbnail }: v.InferOutput<typeof node>): Link => ({
    path: kind === 'topic' ? topicPath(slug) : `files/${slug}/`,
    title,
    picture: thumbnail ? `thumbnails/${thumbnail}` : undefined,
  });
  return {
    entries: ['channel.json', topicPath(rootSlug)],
    root: topicPath(rootSlug),
    lesson: /^files\/[^/]+\/(_alt)?$/,
    topicAt: (href) => topicPath(decodeLeniently(href.replace(/^.*#\//s, ''))),
    mediaAt: (href) => (/\.(png|jpe?g|webp|gif)$/i.test(href) ? 'thumbnails/' : '') + fileName(href),
    documentAt: (href) => `files/${fileName(href)}`,
    async topicOf(item) {
      if (!item.path.startsWith('topics/')) return undefined;
      const data = await readData(archive, item, (json) => v.parse(topic, JSON.parse(json)));
      return {
        path: item.path,
        title: data.title,
        lines: linesOf(data.description),
        trail: data.parents.map(({ slug, title }) => ({ path: topicPath(slug), title })),
        children: data.sections.flatMap((section) => [
          linkTo(section),
          ...section.subsections.map((each) => ({ ...linkTo(each), level: 2 })),
        ]),
      };
    },
  };
}

/** A pack opens on its own list of contents, so there any node will do. */
async function topNode(archive: Archive): Promise<string | undefined> {
  const main = await archive.mainItem();
  if (main && NODE.test(main.path)) return main.path;
  if (!(PACK_RECORD_NAME in (await readMetadata(archive))) || !(await firstEntry(archive, 'about')))
    return undefined;
  for await (const { path } of archive.entries()) if (NODE.test(path)) return path;
  return undefined;
}

async function versionOf(archive: Archive): Promise<Version | undefined> {
  const root = await topNode(archive);
  const about = root && (await firstEntry(archive, 'about'));
  if (about) return withPages(archive, root, about.path);
  const channel = await archive.findItem('channel.json');
  const rootSlug = channel && /"rootSlug":\s*"([^"]+)"/.exec(await archive.readText(channel))?.[1];
  return rootSlug ? withApplication(archive, rootSlug) : undefined;
}

/** The PDF and EPUB files that a lesson's page would show in a viewer of its own. */
const documentsOn = ({ links }: StoredPage, version: Version): string[] => [
  ...new Set(links.filter(({ href }) => DOCUMENT.test(href)).map(({ href }) => version.documentAt(href))),
];

/** An exercise is a template until its scripts fill it. Marked as one, it is hidden, and the reader is offered them. */
const cloaked = (html: string): string =>
  html.replace(
    '<div id="content-container"',
    '<style>:root:not([data-postil-scripts]) [v-cloak]{display:none}</style>$& v-cloak',
  );

async function lessonPage(archive: Archive, version: Version, item: Item): Promise<LayoutPage | undefined> {
  const page = await storedPageOf(archive, item);
  const trail = page.trail.map(({ href, title }) => ({ path: version.topicAt(href), title }));
  const inTopic = { book: trail.at(-1)?.path, entries: trail.map(({ path }) => path) };
  const video = videoOn(item, page, version.mediaAt);
  const files = documentsOn(page, version);
  // An application may have a video or a link of its own, but not the scraper's breadcrumb.
  if (trail.length === 0 && !NODE.test(item.path)) return undefined;
  if (video) return { ...playerPage(archive, { ...video, trail }, inTopic.entries), book: inTopic.book };
  const { path, title } = item;
  if (files.length === 0)
    return { ...inTopic, title, html: async () => cloaked(await archive.readText(item)) };
  const links = files.map((file) => ({
    path: file,
    title: `${title} (${file.split('.').pop()!.toUpperCase()})`,
  }));
  return { ...inTopic, title, html: async () => listPage({ path, title, lines: page.lines, trail }, links) };
}

/** A file is named by its checksum, and only its lesson's page has its title. */
async function documentTitles(archive: Archive, version: Version): Promise<Map<string, string>> {
  const titles = new Map<string, string>();
  if (archive.source.remote || archive.header.entryCount > MOST_ENTRIES_FOR_TITLES) return titles;
  const lessons: Item[] = [];
  for await (const entry of archive.entries())
    if (entry.kind === 'item' && isPage(entry) && version.lesson.test(entry.path)) lessons.push(entry);
  for (const lesson of lessons.sort((a, b) => a.cluster - b.cluster))
    for (const path of documentsOn(await storedPageOf(archive, lesson), version))
      titles.set(path, lesson.title);
  return titles;
}

function layoutOf(archive: Archive, version: Version): Layout {
  const titles = once(() => documentTitles(archive, version));
  return {
    entries: version.entries,
    hasVideos: async () => true,
    isHome: ({ path }) => path === 'home',
    shelf: async () => [],
    route: async (fragment) => (fragment === '/' ? version.root : version.topicAt(`#${fragment}`)),
    titleOf: async ({ path }) => (DOCUMENT.test(path) ? (await titles()).get(path) : undefined),
    async page(item) {
      const topic = await version.topicOf(item);
      if (!topic)
        return isPage(item) && version.lesson.test(item.path)
          ? lessonPage(archive, version, item)
          : undefined;
      const { path, title, trail = [], children } = topic;
      const own = children.filter(({ level }) => !level);
      return {
        title,
        book: path,
        entries: trail.map(({ path }) => path),
        html: async () => listPage(topic, own),
      };
    },
    async book(path) {
      const item = await archive.findItem(path);
      const topic = item && (await version.topicOf(item));
      return topic && bookOf(archive, { path, title: topic.title, author: '' }, topic.children);
    },
  };
}

/** Channels of lessons, such as Khan Academy's. Version 1 does not name itself in `Scraper`. */
export const kolibri: Adapter = {
  scraper: /kolibri/i,
  async open(archive) {
    const version = await versionOf(archive);
    return version && layoutOf(archive, version);
  },
};
