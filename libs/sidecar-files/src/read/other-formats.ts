import { COLORS, NO_PAGE } from '@postil/annotations';
import { asList, asObject, compact, firstText, hasType, isObject, type JsonObject } from '../json';
import { sourceOf, workNamed } from '../source';
import { personNamed, textBodies } from '../write/w3c-parts';
import { type NamesOf, readSource, workAt } from './read-source';
import { iriOf } from './read-target';

// Each format is put into W3C terms, so that one reader serves them all.

const tagsIn = (value: unknown): string[] => asList(value).filter((tag) => typeof tag === 'string');

/** The id that Hypothesis gives an annotation in its own W3C output. */
const hypothesisIri = (id: unknown): string | undefined =>
  typeof id === 'string' && /^[\w-]+$/.test(id) ? `https://hypothes.is/a/${id}` : firstText(id);

const isHypothesis = (item: JsonObject): boolean =>
  typeof item.uri === 'string' && item.body === undefined && !hasType(item, 'Annotation');

const titleIn = (item: JsonObject): string | undefined => firstText(asObject(item.document).title);

function fromHypothesis(item: JsonObject, work: string | undefined, names?: string[]): JsonObject {
  const { id, created, updated, text, tags, target, ...rest } = item;
  const uri = item.uri as string;
  const parent = hypothesisIri(asList(item.references).at(-1));
  const title = titleIn(item);
  const source = readSource(uri, work, names, title);
  const isKnownByTitle = source.path !== readSource(uri, work, names).path;
  const page = { work: source.work ?? work ?? '', path: source.path };
  return {
    ...rest,
    id: hypothesisIri(id),
    creator: personNamed(
      firstText(asObject(item.user_info).display_name, item.user)?.replace(/^acct:([^@]+)@.*/, '$1'),
    ),
    created,
    modified: updated,
    motivation: parent && 'replying',
    body: textBodies(firstText(text) ?? '', tagsIn(tags)),
    target: parent ?? { source: uri, ...asObject(asList(target)[0]) },
    postil: { place: compact({ ...((parent || isKnownByTitle) && page), title }) },
  };
}

const ARTICLE = ['article', 'articlePath', 'articleUrl', 'articleId', 'path', 'url'];

/** Takes a field out of an object by any of its names, in camel or snake case. */
function take(fields: JsonObject, ...names: string[]): unknown {
  const spellings = names.flatMap((name) => [name, name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`)]);
  const key = spellings.find(
    (name) => fields[name] !== undefined && fields[name] !== null && !isObject(fields[name]),
  );
  if (key === undefined) return undefined;
  const value = fields[key];
  delete fields[key];
  return value;
}

function fromSectionAnchor(item: JsonObject, work: string | undefined): JsonObject | undefined {
  const holder = ['anchor', 'target'].find((key) => isObject(item[key]));
  const fields = { ...item };
  const anchor = holder ? { ...asObject(item[holder]) } : fields;
  if (anchor.source !== undefined && holder) return undefined;
  const anchored = (...names: string[]): string | undefined =>
    firstText(take(anchor, ...names) ?? take(fields, ...names));
  const article = anchored(...ARTICLE);
  if (article === undefined) return undefined;

  const section = compact({
    id: anchored('sectionId', 'section', 'anchor', 'fragment'),
    heading: anchored('heading', 'sectionHeading', 'sectionTitle'),
    text: firstText(take(anchor, 'quote', 'exact', 'selectedText', 'textQuote', 'text')),
  });
  const named = firstText(fields.work);
  const [path = '', fragment] = article.split('#');
  const source = /^(zim|https?):/i.test(article)
    ? article
    : sourceOf({ work: named ? workNamed(named) : (work ?? ''), path }) + (fragment ? `#${fragment}` : '');
  const note = firstText(take(fields, 'note', 'comment', 'content', 'body', 'text')) ?? '';
  const color = COLORS.find((known) => known === fields.color);
  if (color) delete fields.color;
  const translated = {
    creator: personNamed(firstText(take(fields, 'creator', 'author', 'user'))) ?? fields.creator,
    created: take(fields, 'created', 'createdAt'),
    modified: take(fields, 'modified', 'updated', 'updatedAt'),
    body: [...asList(fields.body), ...textBodies(note, tagsIn(take(fields, 'tags')))],
    target: source,
    postil: { color, place: { section: section ?? (fragment ? { id: fragment } : undefined) } },
  };
  if (holder) delete fields[holder];
  return { ...fields, ...(holder && { anchor: compact(anchor) }), ...translated };
}

/** Recogito and Annotorious work on one page, so they may not say which. Any id is then the target's own. */
function withSource(target: unknown): unknown {
  if (Array.isArray(target)) return target.map(withSource);
  const isUnnamed = isObject(target) && target.selector !== undefined && /^(#|$)/.test(iriOf(target) ?? '');
  return isUnnamed ? { ...target, source: NO_PAGE } : target;
}

/** The one of `works` that an item's web address belongs to. */
export function workFor(item: JsonObject, works: string[], namesOf: NamesOf): string | undefined {
  const address = works.length > 0 ? (firstText(item.uri) ?? iriOf(item.target)) : undefined;
  return address && workAt(address, works, namesOf, titleIn(item));
}

export function asW3c(item: JsonObject, work: string | undefined, names?: string[]): JsonObject {
  if (isHypothesis(item)) return fromHypothesis(item, work, names);
  if (item.postil !== undefined) return item;
  const { '@id': id, ...rest } = item;
  const w3c = item.id === undefined ? { ...rest, id } : item;
  return fromSectionAnchor(item, work) ?? (item.target ? { ...w3c, target: withSource(item.target) } : w3c);
}
