import { Parser } from 'htmlparser2';
import { FormatError } from './format-error';

/** Names are lower case and have no prefix: these formats never use one name in two senses. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string>;
  children: XmlElement[];
  /** The element's own text, without its children's. */
  text: string;
}

const MAX_DEPTH = 64;

const localName = (name: string): string => name.slice(name.indexOf(':') + 1).toLowerCase();

/** The root element, if there is one. No DTD is read, so an entity can neither expand nor name a file. */
export function parseXml(source: string): XmlElement | undefined {
  const document: XmlElement = { name: '', attributes: {}, children: [], text: '' };
  const open = [document];
  const parser = new Parser(
    {
      onopentag(name, given) {
        const attributes = Object.fromEntries(Object.entries(given).map(([k, v]) => [localName(k), v]));
        const element = { name: localName(name), attributes, children: [], text: '' };
        open.at(-1)!.children.push(element);
        if (open.push(element) > MAX_DEPTH) throw new FormatError('The XML is nested too deeply.');
      },
      ontext: (text) => void (open.at(-1)!.text += text),
      onclosetag: () => void open.pop(),
    },
    { xmlMode: true },
  );
  parser.write(source);
  // The parser would close what is open, and half a list would pass for a whole one.
  if (open.length > 1) throw new FormatError(`The XML is cut short: <${open[1]!.name}> is never closed.`);
  parser.end();
  return document.children[0];
}

export const isWebPage = (source: string): boolean =>
  /<!doctype html|<html[\s>]/i.test(source.slice(0, 1000));

export const childrenOf = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  parent?.children.filter((child) => child.name === name) ?? [];

export const textOf = (parent: XmlElement | undefined, name: string): string =>
  childrenOf(parent, name)[0]?.text.trim().replace(/\s+/g, ' ') ?? '';
