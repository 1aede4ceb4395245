import type { Stroke } from '@postil/annotations';
import { type Box, joinLines } from '../frame/geometry';
import { refit } from '../frame/ink/refit';
import { pathOf } from '../frame/ink/shapes';
import { hsl, MARK_HUES, PALETTES } from '../palette';
import type { InkAnchor } from './print-marks';

const SVG = 'http://www.w3.org/2000/svg';

function linesFor({ fit, picture = 0 }: Stroke, range: Range, body: Element): Box[] {
  if (fit === 'picture') {
    const pictures = [...body.querySelectorAll('img, svg:not(svg *)')];
    const first = pictures.filter((each) => range.comparePoint(each, 0) < 0).length;
    return pictures[first + picture] ? [pictures[first + picture]!.getBoundingClientRect()] : [];
  }
  const { left, right } = body.getBoundingClientRect();
  const lines = joinLines([...range.getClientRects()]);
  return fit === 'margin' ? lines.map(({ top, bottom }) => ({ left, right, top, bottom })) : lines;
}

/**
 * Draws strokes on a copy that is laid out as wide as it will be printed. Each hangs from the start of its passage,
 * and so moves with it to whichever sheet that is on.
 */
export function drawInk(anchors: InkAnchor[], body: Element, pageWidth: number): void {
  const em = parseFloat(getComputedStyle(body).fontSize);
  for (const { ends } of anchors) ends[0].setAttribute('style', 'position:relative');
  const drawings = anchors.map(({ mark, ends: [start, end] }) => {
    const range = new Range();
    range.setStartBefore(start);
    range.setEndAfter(end);
    const { left, top } = start.getBoundingClientRect();
    const svg = document.createElementNS(SVG, 'svg');
    svg.setAttribute('style', 'position:absolute;left:0;top:0;width:1px;height:1px;overflow:visible');
    for (const stroke of mark.strokes ?? [])
      for (const points of refit(stroke, { lines: linesFor(stroke, range, body), em, pageWidth })) {
        const path = svg.appendChild(document.createElementNS(SVG, 'path'));
        const moved = points.map(({ x, y, pressure }) => ({ x: x - left, y: y - top, pressure }));
        path.setAttribute('d', pathOf(moved, stroke.tool, stroke.width * em));
        path.setAttribute(
          'fill',
          hsl(MARK_HUES[stroke.color], stroke.tool === 'pen' ? PALETTES.paper.pen : [100, 50]),
        );
        if (stroke.tool === 'marker') path.setAttribute('fill-opacity', '.3');
      }
    return () => start.append(svg);
  });
  for (const hang of drawings) hang();
}
