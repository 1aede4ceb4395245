import type { Box } from '../frame/geometry';

/** Each box is compared with every other, which a map with its thousands of names cannot afford. */
const MOST_BOXES = 600;

function grow(boxes: Box[], page: Box, low: 'left' | 'top', high: 'right' | 'bottom'): Box[] {
  const [from, to] = low === 'left' ? (['top', 'bottom'] as const) : (['left', 'right'] as const);
  return boxes.map((box) => {
    const grown = { ...box, [low]: Math.min(box[low], page[low]), [high]: Math.max(box[high], page[high]) };
    for (const other of boxes) {
      if (other === box || other[to] <= box[from] + 0.01 || other[from] >= box[to] - 0.01) continue;
      if (other[low] + other[high] < box[low] + box[high])
        grown[low] = Math.max(grown[low], Math.min(box[low], (other[high] + box[low]) / 2));
      else grown[high] = Math.min(grown[high], Math.max(box[high], (other[low] + box[high]) / 2));
    }
    return grown;
  });
}

/** Grows boxes until they meet each other half way, or meet the page's edge. */
export const tile = (boxes: Box[], page: Box): Box[] =>
  boxes.length > MOST_BOXES ? boxes : grow(grow(boxes, page, 'left', 'right'), page, 'top', 'bottom');
