import { decodeText } from '@postil/saved-text';
import { childrenOf, rawTextOf, type XmlElement, XmlTree } from '@postil/saved-text/xml';
import { decodeHTML } from 'entities';
import { checkSize } from '../content';
import { DocumentError } from '../document-error';
import { breather } from '../in-slices';
import type { ZipFile } from './zip';

export { childrenOf, type XmlElement };

/** A book's own lists are parsed whole. Those of 20,000 files fit. */
const LONGEST_LIST_BYTES = 5e6;
/** Elements, texts and comments. A list of the longest kind has a node for every 15 bytes or more. */
const MOST_NODES = 400_000;
const SLICE_LENGTH = 20_000;
/** A title or an address may be used again for each of a book's chapters. */
const LONGEST_VALUE = 2000;
const LONGEST_TITLE = 300;

/** What the document holds, or else what is wrong with it. */
export async function parseXml(
  bytes: Uint8Array,
): Promise<{ root?: XmlElement; fault?: 'too-deep' | 'too-many' }> {
  const tree = new XmlTree({ decodeEntities: false });
  const text = decodeText({ bytes });
  const breathe = breather();
  for (let at = 0; at < text.length; at += SLICE_LENGTH) {
    tree.write(text.slice(at, at + SLICE_LENGTH));
    if (tree.isTooDeep) return { fault: 'too-deep' };
    if (tree.nodeCount > MOST_NODES) return { fault: 'too-many' };
    await breathe();
  }
  return { root: tree.document };
}

export async function readXml(file: ZipFile): Promise<XmlElement> {
  checkSize(file.name, file.size, LONGEST_LIST_BYTES);
  const { root, fault } = await parseXml(await file.read());
  if (fault === 'too-many')
    throw new DocumentError('damaged', `${file.name} is damaged: it has too many tags.`);
  if (!root) throw new DocumentError('damaged', `${file.name} is damaged: it is nested too deeply.`);
  return root;
}

function collect(
  parent: XmlElement | undefined,
  name: string,
  nested: boolean,
  found: XmlElement[],
): XmlElement[] {
  for (const node of parent?.content ?? []) {
    if (typeof node === 'string') continue;
    if (node.name === name) found.push(node);
    if (nested || node.name !== name) collect(node, name, nested, found);
  }
  return found;
}

export const descendants = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  collect(parent, name, true, []);

/** As `descendants`, less those inside another. Reading each of these reads nothing twice. */
export const outermost = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  collect(parent, name, false, []);

/** Books use HTML's entities, such as `&nbsp;`, which XML alone does not know. */
export const textOf = (element: XmlElement | undefined): string =>
  decodeHTML(rawTextOf(element).trimStart().slice(0, LONGEST_VALUE)).replace(/\s+/g, ' ').trim();

export const titleIn = (element: XmlElement | undefined): string =>
  textOf(element)
    .slice(0, LONGEST_TITLE)
    .replace(/\p{Surrogate}$/u, '');

export const attributeOf = (element: XmlElement | undefined, name: string): string =>
  decodeHTML(element?.attributes[name]?.slice(0, LONGEST_VALUE) ?? '');
