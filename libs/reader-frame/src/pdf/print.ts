import type { PdfFile } from '@postil/documents/pdf';
import { type Box, heightOf, widthOf } from '../frame/geometry';
import { linesOfInk } from '../frame/ink/ink-layer';
import { pathOf } from '../frame/ink/shapes';
import { patchesFor } from '../frame/marks/painters';
import { hsl, MARK_HUES, PALETTES } from '../palette';
import { pdfPageAt } from '../pdf-measures';
import { type Areas, boxOfArea } from './areas';
import type { PdfMarks } from './marks';
import type { PdfPaper } from './paper';
import { canvasFor, discard, type Sheet } from './sheet';
import type { Sheets } from './sheets';

const PIXELS_PER_POINT = 150 / 72;
const { paper: PALETTE } = PALETTES;

export interface Printable {
  file: PdfFile;
  sheets: Sheets;
  paper: PdfPaper;
  marks: PdfMarks;
  areas: Areas;
}

function drawMarks(
  { paper, marks, areas }: Printable,
  ids: Set<string>,
  sheet: Sheet,
  canvas: HTMLCanvasElement,
): void {
  const context = canvas.getContext('2d')!;
  const { box, number, scale } = sheet;
  const rectangle = (of: Box): [number, number, number, number] => [
    of.left,
    of.top,
    widthOf(of),
    heightOf(of),
  ];
  context.setTransform(canvas.width / widthOf(box), 0, 0, canvas.height / heightOf(box), 0, 0);
  context.translate(-box.left, -box.top);
  // As a highlighter on paper, it leaves the letters black.
  context.globalCompositeOperation = 'multiply';
  const placed = marks.board
    .all()
    .filter(
      ({ mark, span }) =>
        ids.has(mark.id) && pdfPageAt(span.start) <= number && pdfPageAt(span.end) >= number,
    );
  for (const patch of patchesFor(placed, null)) {
    const { look } = patch;
    if ('fill' in look) context.fillStyle = hsl(look.hue, PALETTE[look.fill]);
    else if ('line' in look) context.fillStyle = look.mine ? PALETTE.link : PALETTE.others;
    for (const line of paper.linesOf(patch))
      context.fillRect(...rectangle('fill' in look ? line : { ...line, top: line.bottom - scale }));
  }
  for (const { stroke, points, size } of linesOfInk(paper, placed)) {
    context.fillStyle = hsl(MARK_HUES[stroke.color], stroke.tool === 'pen' ? PALETTE.pen : PALETTE.mark);
    context.fill(new Path2D(pathOf(points, stroke.tool, size)));
  }
  context.lineWidth = 1.5 * scale;
  for (const { mark } of areas.marked.filter((area) => area.sheet === sheet && ids.has(area.mark.id))) {
    context.strokeStyle = hsl(MARK_HUES[mark.color], PALETTE.pen);
    context.strokeRect(...rectangle(boxOfArea(sheet, mark.area!)));
  }
}

/** Undefined if the file has no such page. A damaged one comes out as far as it can be drawn. */
export async function printPage(
  view: Printable,
  number: number,
  markIds: string[],
): Promise<Blob | undefined> {
  const { file, sheets, marks } = view;
  const sheet = sheets.all[number - 1];
  const page = await sheet?.load();
  if (!sheet || !page) return undefined;
  const target = canvasFor(page, PIXELS_PER_POINT);
  try {
    await file.optional(page.render({ ...target, intent: 'print' }).promise);
    if (markIds.length > 0) {
      await marks.settled();
      await sheets.withWords(sheet, () => drawMarks(view, new Set(markIds), sheet, target.canvas));
    }
    const picture = await new Promise<Blob | null>((resolve) =>
      target.canvas.toBlob(resolve, 'image/jpeg', 0.9),
    );
    return picture ?? undefined;
  } finally {
    discard(target.canvas);
    page.cleanup();
  }
}
