import { clamp, minBy } from '../geometry';

// The theme overrides every colour and text size. This notes first what the page meant by its own,
// so that a red word stays red and small print stays small, in tones and sizes that can be read.

export const HUE_STEP = 15;
/** Percentages of the reader's text size. */
export const SIZES = [75, 80, 85, 90, 100, 110, 125, 150, 175];

/** Marks a block that is left out until the first screen has been drawn. */
export const PUT_OFF = 'data-postil-put-off';
const SURVEYED = `:not(svg *, math *, script, style, br, [${PUT_OFF}], [${PUT_OFF}] *)`;

const NOTES = ['fill', 'ink', 'size', 'plain', 'unpinned', 'float'] as const;
type Notes = Partial<Record<(typeof NOTES)[number], string>>;

/** A wrapper that holds this share of the text is the page's scaffolding, which is shown even if the page hides it. */
const SCAFFOLD_SHARE = 0.85;
const SCAFFOLD = 'div, main, article, section, center, form';

interface Tint {
  hue: number;
  chroma: number;
  lightness: number;
}

const tints = new Map<string, Tint | undefined>();
let probe: CanvasRenderingContext2D | undefined;

/** Computed colours are `rgb()` unless written in a newer colour space, which a canvas converts. */
function channelsOf(color: string): number[] {
  if (color.startsWith('rgb')) return color.match(/[\d.]+/g)!.map((n, i) => Number(n) / (i < 3 ? 255 : 1));
  probe ??= document.createElement('canvas').getContext('2d', { willReadFrequently: true })!;
  probe.clearRect(0, 0, 1, 1);
  probe.fillStyle = color;
  probe.fillRect(0, 0, 1, 1);
  return [...probe.getImageData(0, 0, 1, 1).data].map((n) => n / 255);
}

/** Undefined for a colour that is all but transparent. */
function tintOf(color: string): Tint | undefined {
  if (tints.has(color)) return tints.get(color);
  const [r = 0, g = 0, b = 0, alpha = 1] = channelsOf(color);
  const [high, low] = [Math.max(r, g, b), Math.min(r, g, b)];
  const chroma = high - low || 1;
  const sextant =
    high === r ? (g - b) / chroma + 6 : high === g ? (b - r) / chroma + 2 : (r - g) / chroma + 4;
  const hue = (Math.round((sextant * 60) / HUE_STEP) * HUE_STEP) % 360;
  tints.set(
    color,
    alpha < 0.03 ? undefined : { hue, chroma: (high - low) * alpha, lightness: (high + low) / 2 },
  );
  return tints.get(color);
}

function fillOf(element: Element, color: string): string | undefined {
  const tint = tintOf(color);
  if (!tint) return undefined;
  // A legend's swatch or a chart's bar must match its picture. Pale ones match table cells, which are toned.
  const isSwatch =
    element.childElementCount === 0 &&
    !element.textContent.trim() &&
    !element.matches('td, th, hr, input, textarea, img');
  if (isSwatch && tint.lightness < 0.75) return 'own';
  if (tint.chroma < 0.07) return tint.lightness > 0.99 ? 'page' : 'surface';
  return `${tint.lightness > 0.8 ? 'pale' : 'strong'}-${tint.hue}`;
}

/** The size of the page's running text. */
function bodyTextSize(): number {
  const lengths = new Map<number, number>();
  const paragraphs = [...document.querySelectorAll('p')]
    .slice(0, 50)
    .map((paragraph) => ({ paragraph, length: paragraph.textContent.length }));
  for (const { paragraph, length } of paragraphs.sort((a, b) => b.length - a.length).slice(0, 10)) {
    const size = parseFloat(getComputedStyle(paragraph).fontSize);
    lengths.set(size, (lengths.get(size) ?? 0) + length);
  }
  return (
    minBy([...lengths], ([, length]) => -length)?.[0] || parseFloat(getComputedStyle(document.body).fontSize)
  );
}

function findScaffolding(): Element[] {
  const found: Element[] = [];
  const isContent = (node: Node): boolean => !(node instanceof Element && node.matches('script, style'));
  const lengthOf = (nodes: Node[]): number =>
    nodes
      .filter(isContent)
      .reduce(
        (sum, node) => sum + (node instanceof Comment ? 0 : node.textContent!.replace(/\s+/g, '').length),
        0,
      );
  let room = lengthOf([...document.body.children]) * (1 - SCAFFOLD_SHARE);
  for (let wrapper: Element = document.body; ;) {
    const children = [...wrapper.children].filter(
      (child) => child.matches(SCAFFOLD) && child.childElementCount > 0,
    );
    const largest =
      children.length > 1 ? minBy(children, (child) => -child.textContent.trim().length) : children[0];
    if (!largest) return found;
    // Counting what lies outside it reads the page's text once, however deep the wrappers go.
    room -= lengthOf([...wrapper.childNodes].filter((node) => node !== largest));
    if (room < 0) return found;
    found.push((wrapper = largest));
  }
}

function takeNotes(elements: Iterable<Element>): Map<Element, Notes> {
  const baseSize = bodyTextSize() || 16;
  const found = new Map<Element, Notes>();
  const looks = new Map<Element, { color: string; size: number }>();
  const lookOf = (element: Element, style?: CSSStyleDeclaration): { color: string; size: number } => {
    if (!looks.has(element)) {
      const { color, fontSize } = style ?? getComputedStyle(element);
      const isScaffold = element === document.body || element.hasAttribute('data-postil-scaffold');
      const percent = isScaffold ? 100 : clamp((parseFloat(fontSize) / baseSize) * 100, 0, 200);
      looks.set(element, { color, size: minBy(SIZES, (step) => Math.abs(step - percent)) ?? 100 });
    }
    return looks.get(element)!;
  };
  for (const element of elements) {
    if (element.hasAttribute('data-postil-scaffold')) continue;
    const style = getComputedStyle(element);
    const { backgroundImage, position } = style;
    const { color, size } = lookOf(element, style);
    const parent = lookOf(element.parentElement!);
    const notes: Notes = { fill: fillOf(element, style.backgroundColor) };
    if (size !== parent.size && !/^h[1-6]$/.test(element.localName)) notes.size = String(size);
    if (color !== parent.color && !element.closest('a[href]')) {
      const tint = tintOf(color);
      notes.ink = !tint ? 'own' : tint.chroma > 0.2 ? String(tint.hue) : 'text';
    }
    const hasBackdrop =
      backgroundImage !== 'none' &&
      (style.backgroundRepeat.split(', ').some((repeat) => repeat !== 'no-repeat') ||
        style.backgroundSize === 'cover' ||
        backgroundImage.startsWith('linear-gradient(rgb('));
    const isFaint = Number(style.opacity) % 1 > 0;
    if ((hasBackdrop || isFaint) && element.textContent.trim()) notes.plain = '';
    if (position === 'fixed' || position === 'sticky') notes.unpinned = '';
    if (style.float !== 'none') notes.float = '';
    found.set(element, notes);
  }
  return found;
}

/**
 * Reads every style before it writes any note, so that styles are worked out only twice.
 * Given `blocks`, it surveys only those, which it has not seen before.
 */
export function survey(blocks?: Element[]): void {
  const root = document.documentElement;
  root.setAttribute('data-postil-surveying', '');
  if (!blocks && !document.querySelector('[data-postil-scaffold]'))
    for (const wrapper of findScaffolding()) wrapper.setAttribute('data-postil-scaffold', '');
  const elements = blocks
    ? blocks.flatMap((block) => (block.matches(SURVEYED) ? [block, ...block.querySelectorAll(SURVEYED)] : []))
    : document.body.querySelectorAll(SURVEYED);
  for (const [element, notes] of takeNotes(elements))
    for (const name of NOTES) {
      const note = notes[name];
      if (note !== undefined) element.setAttribute(`data-postil-${name}`, note);
      else if (!blocks) element.removeAttribute(`data-postil-${name}`);
    }
  root.removeAttribute('data-postil-surveying');
}
