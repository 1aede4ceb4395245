import { Parser } from 'htmlparser2';

/** Names are lower case and have no prefix: catalogues and books never use one name in two senses. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  /** Its elements and the text between them. */
  content: (XmlElement | string)[];
}

/** The parser's work on each tag grows with its depth. */
const DEEPEST = 200;

const localName = (name: string): string => name.slice(name.indexOf(':') + 1).toLowerCase();

/** Builds a tree from XML that is written to it in pieces. No DTD is read, so an entity can neither expand nor name a file. */
export class XmlTree {
  /** It holds the root element. */
  readonly document: XmlElement = { name: '', attributes: {}, content: [] };
  /** Elements, texts and comments so far. */
  nodeCount = 0;
  /** Once this is true, no more is read. */
  isTooDeep = false;
  private readonly open = [this.document];
  private readonly parser: Parser;

  constructor({ decodeEntities = true } = {}) {
    this.parser = new Parser(
      {
        onopentag: (name, given) => {
          const element: XmlElement = { name: localName(name), attributes: {}, content: [] };
          for (const key in given) element.attributes[localName(key)] = given[key]!;
          this.add(element);
          this.isTooDeep = this.open.push(element) > DEEPEST;
          if (this.isTooDeep) this.parser.pause();
        },
        ontext: (text) => this.add(text),
        oncomment: () => void this.nodeCount++,
        onclosetag: () => void this.open.pop(),
      },
      { xmlMode: true, decodeEntities },
    );
  }

  /** The root element, for as long as its end has not come. */
  get unclosed(): XmlElement | undefined {
    return this.open[1];
  }

  write(text: string): void {
    this.parser.write(text);
  }

  private add(node: XmlElement | string): void {
    this.open.at(-1)!.content.push(node);
    this.nodeCount++;
  }
}

/** Those with one of these names, or all. */
export const childrenOf = (parent: XmlElement | undefined, ...names: string[]): XmlElement[] =>
  (parent?.content ?? []).filter(
    (node): node is XmlElement =>
      typeof node !== 'string' && (names.length === 0 || names.includes(node.name)),
  );

/** All the text inside an element, at any depth. */
export const rawTextOf = (element: XmlElement | undefined): string =>
  element?.content.map((node) => (typeof node === 'string' ? node : rawTextOf(node))).join('') ?? '';
