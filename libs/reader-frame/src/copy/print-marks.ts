import { type DomText, indexText, readDom, type Span } from '@postil/anchoring';
import type { Stroke } from '@postil/annotations';
import { FORMULA, FormulaPlaces } from '@postil/maths';
import type { Mark } from '../article-frame.types';
import { pictureOf } from '../frame/ink/paper';
import { findMark } from '../frame/marks/find-mark';
import { patchesFor } from '../frame/marks/painters';
import { hsl, PALETTES } from '../palette';

/** Is told of each mark in reading order, and gives the number, if any, that is printed after its passage. */
export type MarkLabeller = (id: string, isPlaced: boolean) => string | undefined;

/** A drawing, and two empty elements at the ends of its passage. */
export interface InkAnchor {
  mark: Mark;
  ends: [Element, Element];
  span: Span;
  /** Those that its strokes lie on. They are counted before any is left out of the copy, as a video is. */
  pictures: Map<Stroke, Element | undefined>;
}

const OWN = 'data-postil-print';

/** Something to put at an offset of a text node: a change of style from there on, or an element. */
type Cut = { offset: number } & ({ style: string; opens: boolean } | { element: Element });

function create(page: Document, name: string, style = '', text = ''): Element {
  const element = Object.assign(page.createElement(name), { textContent: text });
  element.setAttribute(OWN, '');
  element.setAttribute('style', style);
  return element;
}

function* textNodesIn({ startContainer, endContainer }: StaticRange): Generator<Text> {
  const walker = startContainer.ownerDocument!.createTreeWalker(
    startContainer.getRootNode(),
    NodeFilter.SHOW_TEXT,
  );
  for (let node: Node | null = (walker.currentNode = startContainer); node; node = walker.nextNode()) {
    yield node as Text;
    if (node === endContainer) return;
  }
}

function rebuild(node: Text, cuts: Cut[]): void {
  const page = node.ownerDocument;
  const pieces = page.createDocumentFragment();
  const styles: string[] = [];
  let at = 0;
  for (const cut of [...cuts.sort((a, b) => a.offset - b.offset), undefined]) {
    const words = node.data.slice(at, (at = cut?.offset ?? node.length));
    if (words) pieces.append(styles.length > 0 ? create(page, 'mark', styles.join(';'), words) : words);
    if (!cut) break;
    if ('element' in cut) pieces.append(cut.element);
    else if (cut.opens) styles.push(cut.style);
    else styles.splice(styles.indexOf(cut.style), 1);
  }
  node.replaceWith(pieces);
}

/** Collects changes to a page's text nodes, and makes them all at once, so that the places hold until then. */
class Marker {
  private readonly cuts = new Map<Text, Cut[]>();
  private readonly formulas: FormulaPlaces;

  constructor(
    body: Element,
    private readonly text: DomText,
  ) {
    this.formulas = new FormulaPlaces(body, text);
  }

  paint(span: Span, style: string): void {
    for (const formula of this.formulas.within(span)) {
      formula.setAttribute(OWN, '');
      formula.setAttribute('style', `${formula.getAttribute('style') ?? ''};${style}`);
    }
    const range = this.text.toStaticRange(span);
    for (const node of range ? textNodesIn(range) : []) {
      // White space between the cells of a table cannot be wrapped.
      if (!node.data.trim() || node.parentElement!.closest(`[${FORMULA}], svg`)) continue;
      this.cut(node, { offset: node === range!.startContainer ? range!.startOffset : 0, style, opens: true });
      this.cut(node, {
        offset: node === range!.endContainer ? range!.endOffset : node.length,
        style,
        opens: false,
      });
    }
  }

  put(element: Element, span: Span, side: 'before' | 'after'): void {
    const range = this.text.toStaticRange(span);
    if (!range) return;
    const [node, offset] =
      side === 'before' ? [range.startContainer, range.startOffset] : [range.endContainer, range.endOffset];
    const whole = node.parentElement!.closest(`[${FORMULA}], svg`);
    if (whole) whole[side](element);
    else this.cut(node as Text, { offset, element });
  }

  finish(): void {
    for (const [node, cuts] of this.cuts) rebuild(node, cuts);
  }

  private cut(node: Text, cut: Cut): void {
    if (!this.cuts.get(node)?.push(cut)) this.cuts.set(node, [cut]);
  }
}

/** Finds the marks in a copy of a page. The result writes them into it, which is for after it has been purified. */
export function placeMarks(
  page: Document,
  marks: Mark[],
  archiveId: string,
  labelOf: MarkLabeller,
): () => InkAnchor[] {
  const text = readDom(page.body);
  const index = indexText(text.text);
  const found = marks.map((mark) => {
    const span = findMark(mark, text, index, archiveId);
    const onPictures = (span && mark.strokes?.filter(({ fit }) => fit === 'picture')) ?? [];
    const pictures = new Map(
      onPictures.map((stroke) => [stroke, pictureOf(stroke, page.body, text.toRange(span!))]),
    );
    return { mark, span, pictures };
  });
  found.sort((a, b) => (a.span?.start ?? -1) - (b.span?.start ?? -1));
  const placed = found.flatMap(({ mark, span }) => (span ? { mark, span } : []));
  return () => {
    const marker = new Marker(page.body, text);
    for (const { look, ...span } of patchesFor(placed, null)) {
      if ('fill' in look) marker.paint(span, `background:${hsl(look.hue, PALETTES.paper[look.fill])}`);
      if ('line' in look) marker.paint(span, `text-decoration:underline ${look.line} #555`);
    }
    const anchors: InkAnchor[] = [];
    for (const { mark, span, pictures } of found) {
      const label = labelOf(mark.id, !!span);
      if (span && label) marker.put(create(page, 'sup', '', `[${label}]`), span, 'after');
      if (!span || !mark.strokes?.length) continue;
      const ends: InkAnchor['ends'] = [create(page, 'span'), create(page, 'span')];
      marker.put(ends[0], span, 'before');
      marker.put(ends[1], span, 'after');
      if (span.start === span.end) page.body.firstElementChild!.prepend(...ends);
      anchors.push({ mark, span, ends, pictures });
    }
    marker.finish();
    return anchors;
  };
}
