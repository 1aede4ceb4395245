import type { Span } from './quote';
import type { Steps } from './steps';

/** A heading and all that follows it, up to the next heading of its level or above. */
export interface Section extends Span {
  /** The fragments that lead to the heading. */
  ids: string[];
  level: number;
  headingEnd: number;
}

export interface ArticleText {
  /** One line for each block, with all other white space collapsed to single spaces. */
  text: string;
  sections: Section[];
}

/** How to walk a tree, so that a DOM and parsed HTML are read by the same rules. */
export interface TreeReader<Node> {
  /** Undefined unless the node is a text node. */
  data(node: Node): string | undefined;
  /** In lower case; undefined unless the node is an element. */
  tag(node: Node): string | undefined;
  attribute(element: Node, name: string): string | undefined;
  children(element: Node): ArrayLike<Node>;
  /** Told of each stretch of a text node that is copied to the text. */
  onRun?(node: Node, offset: number, span: Span): void;
}

const tags = (names: string): Set<string> => new Set(names.split(/\s+/));

const SKIPPED = tags(`audio canvas datalist head iframe noembed noframes noscript object rp rt script select
  style template textarea title video`);

const BLOCKS = tags(`address article aside blockquote br caption center dd details dialog div dl dt fieldset
  figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu nav ol p pre section
  summary table td th tr ul`);

const HEADING = /^h[1-6]$/;
const UNCOLLAPSED_RUN = /\S+(?: \S+)*/g;
const NODES_PER_STEP = 500;

class TextCollector {
  readonly sections: Section[] = [];
  private readonly parts: string[] = [];
  private length = 0;
  private separator = '';
  /** Ids met since the last text: a wrapper or an empty anchor just before a heading names it too. */
  private recentIds: string[] = [];
  private heading?: Section;

  addText(data: string, onRun: (offset: number, span: Span) => void): void {
    let read = 0;
    for (const { 0: run, index } of data.matchAll(UNCOLLAPSED_RUN)) {
      if (index > read) this.separator ||= ' ';
      if (this.length > 0) this.append(this.separator);
      this.separator = '';
      if (this.heading?.start === -1) this.heading.start = this.length;
      onRun(index, { start: this.length, end: this.length + run.length });
      this.append(run);
      read = index + run.length;
    }
    if (read < data.length) this.separator ||= ' ';
    if (read > 0 && this.recentIds.length > 0) this.recentIds = [];
  }

  open(tag: string, id: string | undefined): void {
    if (BLOCKS.has(tag)) this.separator = '\n';
    if (HEADING.test(tag))
      this.heading = { ids: [...this.recentIds], level: Number(tag[1]), start: -1, headingEnd: 0, end: 0 };
    if (id) (this.heading?.ids ?? this.recentIds).push(id);
  }

  close(tag: string): void {
    if (BLOCKS.has(tag)) this.separator = '\n';
    if (!this.heading || !HEADING.test(tag)) return;
    if (this.heading.start >= 0) this.sections.push({ ...this.heading, headingEnd: this.length });
    this.heading = undefined;
  }

  result(): ArticleText {
    const unended: Section[] = [];
    for (const section of this.sections) {
      while ((unended.at(-1)?.level ?? 0) >= section.level) unended.pop()!.end = section.start - 1;
      unended.push(section);
    }
    for (const section of unended) section.end = this.length;
    return { text: this.parts.join(''), sections: this.sections };
  }

  private append(part: string): void {
    this.parts.push(part);
    this.length += part.length;
  }
}

/** Styles play no part, so the text is the same on every device and with no browser at all. */
export function* readTree<Node>(root: Node, tree: TreeReader<Node>): Steps<ArticleText> {
  const collector = new TextCollector();
  const open = [{ tag: '', children: tree.children(root), next: 0 }];
  for (let visited = 1; open.length > 0; visited++) {
    if (visited % NODES_PER_STEP === 0) yield;
    const parent = open.at(-1)!;
    const node = parent.children[parent.next++];
    if (node === undefined) {
      collector.close(open.pop()!.tag);
      continue;
    }
    const data = tree.data(node);
    if (data !== undefined) collector.addText(data, (offset, span) => tree.onRun?.(node, offset, span));
    const tag = tree.tag(node);
    if (tag === undefined || SKIPPED.has(tag) || tree.attribute(node, 'data-postil') !== undefined) continue;
    collector.open(
      tag,
      tree.attribute(node, 'id') ?? (tag === 'a' ? tree.attribute(node, 'name') : undefined),
    );
    open.push({ tag, children: tree.children(node), next: 0 });
  }
  return collector.result();
}
