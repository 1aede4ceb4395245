import { type DefaultTreeAdapterTypes, parse } from 'parse5';
import { type ArticleText, readTree, type TreeReader } from './article-text';
import { finish } from './steps';

type Node = DefaultTreeAdapterTypes.Node;

const parsedTree: TreeReader<Node> = {
  data: (node) => ('value' in node ? node.value : undefined),
  tag: (node) => ('tagName' in node ? node.tagName.toLowerCase() : undefined),
  attribute: (node, name) => ('attrs' in node ? node.attrs.find((a) => a.name === name)?.value : undefined),
  children: (node) => ('childNodes' in node ? node.childNodes : []),
};

/** The text that `readDom` gives for the same page, with no browser. */
export const readHtml = (html: string): ArticleText => finish(readTree<Node>(parse(html), parsedTree));
