import { type ArticleText, finish, readTree, type Span, type TreeReader } from '@postil/anchoring';
import { Parser } from 'htmlparser2';

/** Prose is what a page says, a table holds its loose facts, and furniture is navigation, notes and credits. */
export type Role = 'prose' | 'table' | 'furniture';

export interface Link {
  target: string;
  text: string;
  kind: 'link' | 'media';
  role: Role;
}

export interface ParsedPage extends ArticleText {
  /** The whole text, in order, by the part that it plays. */
  stretches: (Span & { role: Role })[];
  links: Link[];
}

interface Node {
  role: Role;
  tag?: string;
  data?: string;
  attributes?: Record<string, string>;
  children: Node[];
}

const FURNITURE_TAGS = new Set(['nav', 'footer', 'button']);
const TABLE_TAGS = new Set(['table', 'figure', 'aside']);
const MEDIA_TAGS = new Set(['img', 'video', 'audio', 'source', 'embed']);
const FURNITURE_CLASS =
  /(?:^|\s)(?:(?:vertical-)?navbox|navbar|sidebar|reflist|references|refbegin|mw-references-wrap|hatnote|dablink|toc|catlinks|ambox|sistersitebox|printfooter|zim-footer|footer|_attribution|breadcrumbs?|pagination|mw-authority-control|authority-control)(?:\s|$)/;
const TABLE_CLASS = /(?:^|\s)(?:thumb|gallery|infobox)(?:\s|$)/;
/** Browsers nest no deeper either. */
const MAX_DEPTH = 512;

function roleOf(tag: string, attributes: Record<string, string>, inherited: Role): Role {
  if (inherited === 'furniture' || FURNITURE_TAGS.has(tag)) return 'furniture';
  if (tag === 'body' || tag === 'html') return inherited;
  const { class: names = '', role, style } = attributes;
  if (role === 'navigation' || (names && FURNITURE_CLASS.test(names))) return 'furniture';
  // The licence line at the foot of every page that mwoffliner writes has only its style to tell it by.
  if (style?.includes('background-image:linear-gradient(180deg, #E8E8E8')) return 'furniture';
  return TABLE_TAGS.has(tag) || (names && TABLE_CLASS.test(names)) ? 'table' : inherited;
}

const textOf = (node: Node): string => node.data ?? node.children.map(textOf).join('');

function buildTree(html: string): { root: Node; linking: Node[] } {
  const root: Node = { role: 'prose', children: [] };
  const open = [root];
  const linking: Node[] = [];
  const current = (): Node => open[Math.min(open.length, MAX_DEPTH) - 1]!;
  new Parser({
    onopentag(tag, attributes) {
      const node = { tag, attributes, role: roleOf(tag, attributes, current().role), children: [] };
      current().children.push(node);
      open.push(node);
      if (tag === 'a' ? attributes.href : attributes.src && MEDIA_TAGS.has(tag)) linking.push(node);
    },
    onclosetag: () => void open.pop(),
    ontext(data) {
      const { children, role } = current();
      const last = children.at(-1);
      if (last?.data === undefined) children.push({ data, role, children: [] });
      else last.data += data;
    },
  }).end(html);
  return { root, linking };
}

/** Reads a page into the same text as the reader anchors notes in, several times faster than a full HTML parser. */
export function parsePage(html: string): ParsedPage {
  const { root, linking } = buildTree(html);
  const stretches: ParsedPage['stretches'] = [];
  const tree: TreeReader<Node> = {
    data: (node) => node.data,
    tag: (node) => node.tag,
    attribute: (node, name) => node.attributes?.[name],
    children: (node) => node.children,
    onRun({ role }, _offset, { start, end }) {
      const last = stretches.at(-1);
      if (last?.role === role) last.end = end;
      else stretches.push({ start, end, role });
    },
  };
  const links = linking.map(({ tag, attributes = {}, role, children }): Link => {
    if (tag !== 'a') return { kind: 'media', target: attributes.src!, text: attributes.alt ?? '', role };
    const text = children.map(textOf).join('').replace(/\s+/g, ' ').trim();
    return { kind: 'link', target: attributes.href!, text, role };
  });
  return { ...finish(readTree(root, tree)), stretches, links };
}
