import { DomHandler, DomUtils, Parser } from 'htmlparser2';
import { decodeHTML } from 'entities';
import { checkSize } from '../content';
import { decodeText } from '../decode-text';
import { DocumentError } from '../document-error';
import type { ZipFile } from './zip';

export type XmlElement = ReturnType<typeof DomUtils.findAll>[number];
type XmlParent = Pick<XmlElement, 'children'>;

/** A book's own lists are parsed whole. Those of 20,000 files fit. */
const LONGEST_LIST_BYTES = 5e6;

/** The parser's work on each tag grows with its depth. */
const DEEPEST = 200;

class TreeBuilder extends DomHandler {
  isTooDeep = false;

  override onopentag(name: string, attributes: Record<string, string>): void {
    super.onopentag(name, attributes);
    this.isTooDeep ||= this.tagStack.length > DEEPEST;
    if (this.isTooDeep) this.stop();
  }

  stop = (): void => {};
}

/** Undefined if it is nested too deeply. No DTD is read, so an entity can neither expand nor name a file. */
export function parseXml(bytes: Uint8Array): XmlParent | undefined {
  const builder = new TreeBuilder(null, { xmlMode: true });
  const parser = new Parser(builder, { xmlMode: true, decodeEntities: false });
  builder.stop = () => parser.pause();
  parser.end(decodeText({ bytes, mimeType: 'application/xml' }));
  return builder.isTooDeep ? undefined : builder.root;
}

export async function readXml(file: ZipFile): Promise<XmlParent> {
  checkSize(file.name, file.size, LONGEST_LIST_BYTES);
  const root = parseXml(await file.read());
  if (!root) throw new DocumentError('damaged', `${file.name} is damaged: it is nested too deeply.`);
  return root;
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
