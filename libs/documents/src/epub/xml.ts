import { DomHandler, DomUtils, Parser } from 'htmlparser2';
import { decodeHTML } from 'entities';
import { checkSize } from '../content';
import { decodeText } from '../decode-text';
import { DocumentError } from '../document-error';
import { breather } from '../in-slices';
import type { ZipFile } from './zip';

export type XmlElement = ReturnType<typeof DomUtils.findAll>[number];
type XmlParent = Pick<XmlElement, 'children'>;

/** A book's own lists are parsed whole. Those of 20,000 files fit. */
const LONGEST_LIST_BYTES = 5e6;

/** The parser's work on each tag grows with its depth. */
const DEEPEST = 200;
/** Elements, texts and comments. A list of the longest kind has a node for every 15 bytes or more. */
const MOST_NODES = 400_000;
const SLICE_LENGTH = 20_000;
/** A title or an address may be used again for each of a book's chapters. */
const LONGEST_VALUE = 2000;
const LONGEST_TITLE = 300;
const TEXT_NODE = 3;

type Fault = 'too-deep' | 'too-many';

class TreeBuilder extends DomHandler {
  /** Why it was given up. */
  fault?: Fault;
  private count = 0;

  override onopentag(name: string, attributes: Record<string, string>): void {
    super.onopentag(name, attributes);
    if (this.tagStack.length > DEEPEST) this.fault ??= 'too-deep';
  }

  protected override addNode(node: XmlElement['children'][number]): void {
    super.addNode(node);
    if (++this.count > MOST_NODES) this.fault ??= 'too-many';
  }
}

/** No DTD is read, so an entity can neither expand nor name a file. */
export async function parseXml(bytes: Uint8Array): Promise<{ root?: XmlParent; fault?: Fault }> {
  const builder = new TreeBuilder(null, { xmlMode: true });
  const parser = new Parser(builder, { xmlMode: true, decodeEntities: false });
  const text = decodeText({ bytes, mimeType: 'application/xml' });
  const breathe = breather();
  for (let at = 0; at < text.length; at += SLICE_LENGTH) {
    parser.write(text.slice(at, at + SLICE_LENGTH));
    if (builder.fault) return { fault: builder.fault };
    await breathe();
  }
  parser.end();
  return { root: builder.root };
}

export async function readXml(file: ZipFile): Promise<XmlParent> {
  checkSize(file.name, file.size, LONGEST_LIST_BYTES);
  const { root, fault } = await parseXml(await file.read());
  if (fault === 'too-many')
    throw new DocumentError('damaged', `${file.name} is damaged: it has too many tags.`);
  if (!root) throw new DocumentError('damaged', `${file.name} is damaged: it is nested too deeply.`);
  return root;
}

export const nameOf = ({ name }: XmlElement): string => name.slice(name.indexOf(':') + 1).toLowerCase();

export const descendants = (parent: XmlParent | undefined, name: string): XmlElement[] =>
  DomUtils.findAll((element) => nameOf(element) === name, parent?.children ?? []);

/** As `descendants`, less those inside another. Reading each of these reads nothing twice. */
export function outermost(
  parent: XmlParent | undefined,
  name: string,
  found: XmlElement[] = [],
): XmlElement[] {
  for (const node of parent?.children ?? []) {
    if (!('attribs' in node)) continue;
    if (nameOf(node) === name) found.push(node);
    else outermost(node, name, found);
  }
  return found;
}

export const childrenOf = (parent: XmlParent | undefined, ...names: string[]): XmlElement[] =>
  (parent?.children ?? []).filter(
    (node): node is XmlElement => 'attribs' in node && names.includes(nameOf(node)),
  );

/** Books use HTML's entities, such as `&nbsp;`, which XML alone does not know. */
export function textOf(element: XmlElement | undefined): string {
  const texts = DomUtils.filter(({ nodeType }) => nodeType === TEXT_NODE, element?.children ?? []);
  const start = DomUtils.textContent(texts).trimStart().slice(0, LONGEST_VALUE);
  return decodeHTML(start).replace(/\s+/g, ' ').trim();
}

export const titleIn = (element: XmlElement | undefined): string =>
  textOf(element)
    .slice(0, LONGEST_TITLE)
    .replace(/\p{Surrogate}$/u, '');

export const attributeOf = (element: XmlElement | undefined, name: string): string =>
  decodeHTML(element?.attribs[name]?.slice(0, LONGEST_VALUE) ?? '');
