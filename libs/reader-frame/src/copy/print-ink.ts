import type { Stroke } from '@postil/annotations';
import { boundsOf, type Box, heightOf, joinLines, widthOf } from '../frame/geometry';
import { type InkMeasure, inRuns, layOutInk } from '../frame/ink/lay-out';
import { type InkPoint, pathOf } from '../frame/ink/shapes';
import { emOf, isRightToLeft } from '../frame/measure';
import { hsl, MARK_HUES, PALETTES } from '../palette';
import type { InkAnchor } from './print-marks';

const SVG = 'http://www.w3.org/2000/svg';

function linesFor({ fit }: Stroke, range: Range, body: Element, picture?: Element): Box[] {
  if (fit === 'picture') return picture?.getClientRects().length ? [picture.getBoundingClientRect()] : [];
  const { left, right } = body.getBoundingClientRect();
  const lines = joinLines([...range.getClientRects()]);
  return fit === 'margin' ? lines.map(({ top, bottom }) => ({ left, right, top, bottom })) : lines;
}

function rangeOf(start: Element, end: Element): Range {
  const range = new Range();
  range.setStartBefore(start);
  range.setEndAfter(end);
  return range;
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
  const measure: InkMeasure<InkAnchor> = {
    layoutOf: ({ ends: [start, end], pictures }, stroke) => ({
      lines: linesFor(stroke, rangeOf(start, end), body, pictures.get(stroke)),
      em: emOf(stroke.fit ? body : start),
      isRightToLeft: isRightToLeft(start),
      pageWidth,
    }),
    linesBetween: (first, second) => joinLines([...rangeOf(first.ends[0], second.ends[0]).getClientRects()]),
  };
  // All is measured before anything is drawn, so that the page is laid out once.
  const drawings = inRuns(anchors)
    .flatMap((run) => layOutInk(run, measure))
    .map(
      ({
        first: {
          ends: [start],
        },
        stroke,
        points,
        size,
      }) => [start, svgOf(stroke, points, size, start.getBoundingClientRect())] as const,
    );
  for (const [start, svg] of drawings) start.append(svg);
}
