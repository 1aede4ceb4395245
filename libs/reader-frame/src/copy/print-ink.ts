import type { Stroke } from '@postil/annotations';
import { boundsOf, type Box, heightOf, joinLines, widthOf } from '../frame/geometry';
import { refit, sizeOf } from '../frame/ink/refit';
import { type InkPoint, pathOf } from '../frame/ink/shapes';
import { emOf } from '../frame/measure';
import { hsl, MARK_HUES, PALETTES } from '../palette';
import type { InkAnchor } from './print-marks';

const SVG = 'http://www.w3.org/2000/svg';

function linesFor({ fit }: Stroke, range: Range, body: Element, picture?: Element): Box[] {
  if (fit === 'picture') return picture?.getClientRects().length ? [picture.getBoundingClientRect()] : [];
  const { left, right } = body.getBoundingClientRect();
  const lines = joinLines([...range.getClientRects()]);
  return fit === 'margin' ? lines.map(({ top, bottom }) => ({ left, right, top, bottom })) : lines;
}

function svgOf({ tool, color }: Stroke, points: InkPoint[], size: number, origin: Box): SVGElement {
  const bounds = boundsOf(points);
  const [x, y] = [bounds.left - size, bounds.top - size];
  const [width, height] = [widthOf(bounds) + 2 * size, heightOf(bounds) + 2 * size];
  const svg = document.createElementNS(SVG, 'svg');
  svg.setAttribute('viewBox', `${x} ${y} ${width} ${height}`);
  svg.style.cssText = `position:absolute;left:${x - origin.left}px;top:${y - origin.top}px;width:${width}px;height:${height}px;max-width:none!important`;
  const path = svg.appendChild(document.createElementNS(SVG, 'path'));
  path.setAttribute('d', pathOf(points, tool, size));
  path.style.fill = hsl(MARK_HUES[color], tool === 'pen' ? PALETTES.paper.pen : [100, 50]);
  if (tool === 'marker') path.style.fillOpacity = '.3';
  return svg;
}

/**
 * Draws strokes on a copy that is laid out as wide as it will be printed. Each hangs from the start of its passage,
 * and so moves with it to whichever sheet that is on.
 */
export function drawInk(anchors: InkAnchor[], body: Element, pageWidth: number): void {
  for (const { ends } of anchors) ends[0].setAttribute('style', 'position:relative');
  // All is measured before anything is drawn, so that the page is laid out once.
  const drawings = anchors.flatMap(({ mark, ends: [start, end], pictures }) => {
    const range = new Range();
    range.setStartBefore(start);
    range.setEndAfter(end);
    const origin = start.getBoundingClientRect();
    return (mark.strokes ?? []).flatMap((stroke) => {
      const lines = linesFor(stroke, range, body, pictures.get(stroke));
      const layout = { lines, em: emOf(stroke.fit ? body : start), pageWidth };
      return refit(stroke, layout).map(
        (points) => [start, svgOf(stroke, points, sizeOf(stroke, layout), origin)] as const,
      );
    });
  });
  for (const [start, svg] of drawings) start.append(svg);
}
