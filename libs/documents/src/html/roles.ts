import { attributeOf, type Attributes } from './walk';

/**
 * Prose is what a page says, and a table holds its loose facts. Furniture is its notes, credits and controls.
 * Navigation is menus and boxes of links, which say nothing of what the page is about.
 */
export type Role = 'prose' | 'table' | 'furniture' | 'navigation';

const anyOf = (names: string): RegExp => new RegExp(`(?:^|\\s)(?:${names.split(/\s+/).join('|')})(?:\\s|$)`);

const NAVIGATION =
  anyOf(`navbox vertical-navbox navbar navigation-not-searchable sidebar catlinks mw-navigation
  breadcrumbs? authority-control portalbox sistersitebox footer`);
const FURNITURE = anyOf(`reflist references refbegin mw-references-wrap hatnote dablink toc ambox printfooter
  zim-footer _attribution pagination mw-authority-control`);
const TABLE = anyOf('thumb gallery infobox');
const UNSEARCHED = anyOf('navbox zim-footer mw-ref reference mw-cite-backlink mw-editsection');
const UNSEARCHED_TAGS = new Set(['nav', 'footer', 'svg', 'annotation', 'annotation-xml']);
/** The licence line at the foot of every page that mwoffliner writes has only its style to tell it by. */
const LICENCE_STYLE = 'background-image:linear-gradient(180deg, #E8E8E8';

export function roleOf(tag: string, attributes: Attributes, inherited: Role): Role {
  if (inherited === 'navigation' || tag === 'nav' || tag === 'footer') return 'navigation';
  if (tag === 'body' || tag === 'html') return inherited;
  let isFurniture = inherited === 'furniture' || tag === 'button';
  let isTable = tag === 'table' || tag === 'figure' || tag === 'aside';
  for (const { name, value } of attributes) {
    if (name === 'class') {
      if (NAVIGATION.test(value)) return 'navigation';
      isFurniture ||= FURNITURE.test(value);
      isTable ||= TABLE.test(value);
    } else if (name === 'id' ? NAVIGATION.test(value) : name === 'role' && value === 'navigation') {
      return 'navigation';
    } else if (name === 'style') isFurniture ||= value.includes(LICENCE_STYLE);
  }
  return isFurniture ? 'furniture' : isTable ? 'table' : inherited;
}

/** What many pages repeat, footnote marks, the labels in a drawing, and a formula's second copy. */
export const isUnsearched = (tag: string, attributes: Attributes): boolean =>
  UNSEARCHED_TAGS.has(tag) || UNSEARCHED.test(attributeOf(attributes, 'class') ?? '');
