import { childrenOf, rawTextOf, type XmlElement, XmlTree } from '@postil/saved-text/xml';
import { FormatError } from './format-error';

export { childrenOf, rawTextOf, type XmlElement };

/** The root element, if there is one. */
export function parseXml(source: string): XmlElement | undefined {
  const tree = new XmlTree();
  tree.write(source);
  if (tree.isTooDeep) throw new FormatError('The XML is nested too deeply.');
  // Half a list must not pass for a whole one.
  if (tree.unclosed) throw new FormatError(`The XML is cut short: <${tree.unclosed.name}> is never closed.`);
  return childrenOf(tree.document)[0];
}

export const isWebPage = (source: string): boolean =>
  /<!doctype html|<html[\s>]/i.test(source.slice(0, 1000));

export const textOf = (parent: XmlElement | undefined, name: string): string =>
  rawTextOf(childrenOf(parent, name)[0]).trim().replace(/\s+/g, ' ');
