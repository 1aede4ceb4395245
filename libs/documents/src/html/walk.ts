import type { Steps } from '@postil/anchoring';
import {
  type DefaultTreeAdapterMap,
  defaultTreeAdapter,
  type DefaultTreeAdapterTypes as Tree,
  InsertionMode,
  Parser,
  type Token,
} from 'parse5';
import { DocumentError } from '../document-error';
import { QuickTokenizer } from './tokenizer';

export type Attributes = Token.Attribute[];

export interface Visitor {
  open(tag: string, attributes: Attributes): void;
  /** A text node may come in several pieces. */
  text(data: string): void;
  close(tag: string): void;
}

export function attributeOf(attributes: Attributes, wanted: string): string | undefined {
  for (const { name, value } of attributes) if (name === wanted) return value;
  return undefined;
}

const CHARACTERS_PER_STEP = 1 << 16;
/** A parser opens unclosed bold and italic again in each block, so a small page can stand for a huge tree. */
const SPARE_ELEMENTS = 100_000;

interface Level {
  tag: string;
  parent: Tree.ParentNode;
  next: number;
  /** Nothing follows it yet, so the parser may still add to it. */
  isLast: boolean;
}

/** Hands a growing tree to a visitor, and lets go of what the visitor has seen. */
class Drain {
  private readonly levels: Level[];

  constructor(
    document: Tree.Document,
    private readonly visitor: Visitor,
  ) {
    this.levels = [{ tag: '', parent: document, next: 0, isLast: true }];
  }

  run(isFinal: boolean): void {
    const { levels, visitor } = this;
    const hasNoMore = ({ isLast, parent, next }: Level): boolean =>
      isLast && next >= parent.childNodes.length;
    for (let at = 1; at < levels.length; at++) levels[at]!.isLast = hasNoMore(levels[at - 1]!);
    for (let level = levels.at(-1)!; ; level = levels.at(-1)!) {
      const node = level.parent.childNodes[level.next];
      if (!node) {
        if (levels.length === 1 || (level.isLast && !isFinal)) break;
        visitor.close(levels.pop()!.tag);
        continue;
      }
      level.next++;
      if ('value' in node) visitor.text(node.value);
      else if ('tagName' in node) {
        const tag = node.tagName;
        visitor.open(tag, node.attrs);
        const parent = 'content' in node ? node.content : node;
        levels.push({ tag, parent, next: 0, isLast: hasNoMore(level) });
      }
    }
    for (const level of levels) level.next = level.parent.childNodes.length = 0;
  }
}

/** Stray text moves before an open table, an end tag can move blocks out of bold, and frames replace a body. */
const isSettled = (parser: Parser<DefaultTreeAdapterMap>): boolean =>
  parser.insertionMode === InsertionMode.IN_BODY &&
  parser.activeFormattingElements.newest === null &&
  !parser.framesetOk;

function appendChild(parent: Tree.ParentNode, node: Tree.ChildNode): void {
  // A comment after the body would make the body look finished.
  if (node.nodeName === '#comment') return;
  node.parentNode = parent;
  // Most elements have one child, and a first push makes room for seventeen.
  if (parent.childNodes.length === 0) parent.childNodes = [node];
  else parent.childNodes.push(node);
}

/** Visits the tree that a browser's `DOMParser` builds, in order, while holding only a part of it. */
export function* walkHtml(html: string, visitor: Visitor): Steps<void> {
  let elementsLeft = html.length / 2 + SPARE_ELEMENTS;
  const treeAdapter: typeof defaultTreeAdapter = {
    ...defaultTreeAdapter,
    createElement(tag, namespace, attributes) {
      if (elementsLeft-- < 0) throw new DocumentError('too-large', 'The page has too many unclosed tags.');
      return defaultTreeAdapter.createElement(tag, namespace, attributes);
    },
    appendChild,
    insertText(parent, text) {
      if (parent.childNodes.length > 0) defaultTreeAdapter.insertText(parent, text);
      else appendChild(parent, defaultTreeAdapter.createTextNode(text));
    },
  };
  const parser = new Parser({ treeAdapter, scriptingEnabled: false });
  parser.tokenizer = new QuickTokenizer(parser.options, parser);
  const drain = new Drain(parser.document, visitor);
  let at = 0;
  for (; at + CHARACTERS_PER_STEP < html.length; at += CHARACTERS_PER_STEP) {
    parser.tokenizer.write(html.slice(at, at + CHARACTERS_PER_STEP), false);
    if (isSettled(parser)) drain.run(false);
    yield;
  }
  parser.tokenizer.write(html.slice(at), true);
  drain.run(true);
}
