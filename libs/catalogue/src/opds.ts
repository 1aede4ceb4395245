import { z } from 'zod';
import { webAddress } from './addresses';
import { countOf, type Feed, type Link, type Publication, toEntry } from './feed';
import { splitList } from './filters';
import { FormatError } from './format-error';
import { childrenOf, isWebPage, parseXml, rawTextOf, textOf, type XmlElement } from './xml';

const notOpds = (): FormatError => new FormatError('This is not an OPDS catalogue.');

const addressesOf = (links: Link[], base: string): string[] =>
  links.flatMap(({ href }) => webAddress(href, base) ?? []);

function toFeed(publications: Publication[], links: Link[], sections: Link[], base: string): Feed {
  const entries = publications.flatMap((publication) => toEntry(publication, base) ?? []);
  return {
    entries,
    publications: publications.length,
    withoutLinks: publications.length - entries.length,
    next: addressesOf(
      links.filter(({ rel }) => rel.split(' ').includes('next')),
      base,
    )[0],
    sections: addressesOf(sections, base),
  };
}

/** Where the relative addresses within an element start from. */
const baseOf = ({ attributes }: XmlElement, outer: string): string =>
  webAddress(attributes.base, outer) ?? outer;

const linksOf = (parent: XmlElement, outer: string): Link[] =>
  childrenOf(parent, 'link').map((link) => ({
    ...{ rel: '', type: '', ...link.attributes },
    href: webAddress(link.attributes.href, baseOf(link, baseOf(parent, outer))),
  }));

function readAtomEntry(entry: XmlElement, base: string): Publication {
  const terms = childrenOf(entry, 'category').flatMap(
    ({ attributes }) => attributes.label ?? attributes.term ?? [],
  );
  return {
    id: textOf(entry, 'id'),
    name: textOf(entry, 'name'),
    flavour: textOf(entry, 'flavour'),
    title: textOf(entry, 'title'),
    description: textOf(entry, 'summary') || textOf(entry, 'content'),
    language: childrenOf(entry, 'language')
      .map((language) => rawTextOf(language).trim())
      .join(),
    category: textOf(entry, 'category') || (terms[0] ?? ''),
    tags: [...splitList(textOf(entry, 'tags')), ...terms],
    date: textOf(entry, 'issued') || textOf(entry, 'updated'),
    articleCount: textOf(entry, 'articlecount'),
    links: linksOf(entry, base),
  };
}

function readAtom(source: string, base: string): Feed {
  const root = isWebPage(source) ? undefined : parseXml(source);
  if (root?.name !== 'feed') throw notOpds();
  const entries = childrenOf(root, 'entry').map((entry) => readAtomEntry(entry, baseOf(root, base)));
  const isFeed = ({ type }: Link): boolean => /atom\+xml/.test(type) && !/type=entry/.test(type);
  const isPublication = ({ links }: Publication): boolean =>
    links.some(({ rel }) => /acquisition|enclosure/.test(rel)) || !links.some(isFeed);
  const sections = entries
    .filter((entry) => !isPublication(entry))
    .flatMap(({ links }) => links.filter(isFeed));
  return {
    ...toFeed(entries.filter(isPublication), linksOf(root, base), sections, base),
    publications: entries.length,
    total: countOf(textOf(root, 'totalresults')),
  };
}

// OPDS 2 lets most values be one or many, and a name be a text, a map of languages or an object that has one.
const many = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z.preprocess((value) => [value ?? []].flat(), z.array(item)).catch([]);
const Translated = z.union([
  z.string(),
  z.record(z.string(), z.string()).transform((texts) => Object.values(texts)[0] ?? ''),
]);
const Text = z.union([z.object({ name: Translated }).transform(({ name }) => name), Translated]).catch('');
const Links = many(
  z.object({
    rel: many(Text).transform((rels) => rels.join(' ')),
    type: Text,
    href: Text,
    size: z.unknown().optional(),
    templated: z.unknown().optional(),
  }),
);
const JsonPublication = z.object({
  metadata: z.object({
    identifier: Text,
    title: Text,
    description: Text,
    language: many(Text),
    subject: many(Text),
    published: Text,
    modified: Text,
  }),
  links: Links,
});
const JsonGroup = z.object({ navigation: Links, publications: many(JsonPublication.nullable().catch(null)) });
const JsonFeed = JsonGroup.extend({ metadata: z.object({}), links: Links, groups: many(JsonGroup) });

function readJson(source: string, base: string): Feed {
  let feed: z.infer<typeof JsonFeed>;
  try {
    feed = JsonFeed.parse(JSON.parse(source));
  } catch {
    throw notOpds();
  }
  const groups = [feed, ...feed.groups];
  const publications = groups
    .flatMap((group) => group.publications.filter((each) => each !== null))
    .map(({ metadata, links }) => ({
      id: metadata.identifier,
      name: '',
      flavour: '',
      title: metadata.title,
      description: metadata.description,
      language: metadata.language.join(),
      category: metadata.subject[0] ?? '',
      tags: metadata.subject,
      date: metadata.published || metadata.modified,
      links: links.map((link) => ({ ...link, length: link.size })),
    }));
  return toFeed(
    publications,
    feed.links,
    groups.flatMap((group) => group.navigation.filter(({ templated }) => !templated)),
    base,
  );
}

/** Reads a page of OPDS 1 (Atom, with Kiwix's additions) or OPDS 2 (JSON). */
export const parseFeed = (source: string, base: string): Feed =>
  source.trimStart().startsWith('{') ? readJson(source, base) : readAtom(source, base);
