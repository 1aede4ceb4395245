import { DomUtils, parseDocument } from 'htmlparser2';
import { decodeHTML } from 'entities';
import { checkSize } from '../content';
import { decodeText } from '../decode-text';
import type { ZipFile } from './zip';

export type XmlElement = ReturnType<typeof DomUtils.findAll>[number];
type XmlParent = Pick<XmlElement, 'children'>;

/** A book's own lists are parsed whole. Those of 20,000 files fit several times. */
const LONGEST_LIST_BYTES = 10e6;

/** No DTD is read, so an entity can neither expand nor name a file. */
export const parseXml = (bytes: Uint8Array): XmlParent =>
  parseDocument(decodeText({ bytes, mimeType: 'application/xml' }), { xmlMode: true, decodeEntities: false });

export async function readXml(file: ZipFile): Promise<XmlParent> {
  checkSize(file.name, file.size, LONGEST_LIST_BYTES);
  return parseXml(await file.read());
}

export const nameOf = ({ name }: XmlElement): string => name.slice(name.indexOf(':') + 1).toLowerCase();

export const descendants = (parent: XmlParent | undefined, name: string): XmlElement[] =>
  DomUtils.findAll((element) => nameOf(element) === name, parent?.children ?? []);

export const childrenOf = (parent: XmlParent | undefined, ...names: string[]): XmlElement[] =>
  (parent?.children ?? []).filter(
    (node): node is XmlElement => 'attribs' in node && names.includes(nameOf(node)),
  );

/** Books use HTML's entities, such as `&nbsp;`, which XML alone does not know. */
export const textOf = (element: XmlElement | undefined): string =>
  element ? decodeHTML(DomUtils.textContent(element)).replace(/\s+/g, ' ').trim() : '';

export const attributeOf = (element: XmlElement | undefined, name: string): string =>
  decodeHTML(element?.attribs[name] ?? '');
