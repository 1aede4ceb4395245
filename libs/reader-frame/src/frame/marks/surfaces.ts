import type { Span, TextNodes } from '@postil/anchoring';
import type { FormulaPlaces } from '@postil/maths';
import { hsl } from '../../palette';
import { type Box, heightOf, widthOf } from '../geometry';
import { addToLayer } from '../layer';
import { afterEachPage } from '../page-lifetime';
import { linesOf, onLayoutChange } from '../measure';
import { throttled } from '../scheduling';
import { type Look, LOOKS } from './looks';
import type { Patch } from './painters';

/** Paints a patch without touching the article's nodes, and returns the way to take it off. */
export type Surface = (patch: Patch) => () => void;

const OVERLAY_OPACITY = {
  faintMark: 0.1,
  crowd1: 0.1,
  crowd2: 0.2,
  crowd3: 0.34,
  mark: 0.25,
  overlap: 0.4,
  activeMark: 0.5,
};

afterEachPage(() => CSS.highlights?.clear());

function highlightSurface(text: TextNodes): Surface {
  return (patch) => {
    const { name, priority } = patch.look;
    const range = text.toStaticRange(patch);
    if (!range) return () => {};
    if (!CSS.highlights.has(name)) CSS.highlights.set(name, Object.assign(new Highlight(), { priority }));
    const highlight = CSS.highlights.get(name)!.add(range);
    return () => highlight.delete(range);
  };
}

function overlayStyle(look: Look): string {
  if ('found' in look)
    return `background:#a24dff;opacity:.4;${look.found === 'currentFound' ? 'outline:3px solid var(--postil-text)' : ''}`;
  if ('fill' in look) {
    const outline = look.fill === 'activeMark' ? 'outline:2px solid var(--postil-text)' : '';
    return `background:${hsl(look.hue, [100, 50])};opacity:${OVERLAY_OPACITY[look.fill]};${outline}`;
  }
  const line = look.line === 'wavy' ? '4px double' : `${look.line === 'solid' ? 1 : 2}px ${look.line}`;
  return `border-bottom:${line} var(--postil-${look.mine ? 'link' : 'others'})`;
}

/** For a PDF, and for browsers without CSS highlights: translucent boxes over the text. */
export function overlaySurface(linesUnder: (span: Span) => Box[]): Surface {
  const sheet = addToLayer(document.createElement('div'));
  const patches = new Set<Patch>();
  const redraw = throttled(() => {
    const boxes = document.createDocumentFragment();
    for (const patch of patches) {
      for (const line of linesUnder(patch)) {
        const box = boxes.appendChild(document.createElement('div'));
        box.className = patch.look.name;
        box.style.cssText = `position:absolute;left:${line.left}px;top:${line.top}px;width:${widthOf(line)}px;height:${heightOf(line)}px;${overlayStyle(patch.look)}`;
      }
    }
    sheet.replaceChildren(boxes);
  }, 30);
  onLayoutChange(redraw);
  return (patch) => {
    patches.add(patch);
    redraw();
    return () => {
      patches.delete(patch);
      redraw();
    };
  };
}

export const createSurface = (text: TextNodes): Surface =>
  'Highlight' in window
    ? highlightSurface(text)
    : overlaySurface((span) => {
        const range = text.toRange(span);
        return range ? linesOf(range) : [];
      });

/** Paints the formulas under a patch as well, each as a whole. */
export function withFormulas(surface: Surface, formulas: FormulaPlaces): Surface {
  return (patch) => {
    const { name } = patch.look;
    const under = formulas.within(patch);
    const looksOf = (formula: Element): string[] => formula.getAttribute(LOOKS)?.split(' ') ?? [];
    for (const formula of under) formula.setAttribute(LOOKS, [...looksOf(formula), name].join(' '));
    const remove = surface(patch);
    return () => {
      remove();
      for (const formula of under) {
        const looks = looksOf(formula);
        looks.splice(looks.indexOf(name), 1);
        formula.setAttribute(LOOKS, looks.join(' '));
      }
    };
  };
}
