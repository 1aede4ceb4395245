import { PUT_OFF } from './survey';
import { widenCramped } from './widen';

const WIDE = 'data-postil-wide';
const UNFLOATED = 'data-postil-unfloated';
const NARROWEST_TEXT_PX = 150;

const overflows = (element: Element): boolean =>
  element.scrollWidth > element.clientWidth + 1 && getComputedStyle(element).overflowX === 'visible';

function isWiderThanItsPlace(table: Element): boolean {
  let holder = table.parentElement!;
  while (holder.clientWidth === 0 && holder.parentElement) holder = holder.parentElement;
  return table.getBoundingClientRect().width > Math.min(holder.clientWidth, document.body.clientWidth) + 1;
}

/** The innermost blocks whose content sticks out of them. */
function overflowing(parent: Element): Element[] {
  return [...parent.children].flatMap((child) => {
    if (child.hasAttribute(PUT_OFF)) return [];
    if (child.clientWidth === 0) return overflowing(child);
    if (!overflows(child)) return [];
    const inner = overflowing(child);
    return inner.length > 0 || child.hasAttribute('data-postil-scaffold') ? inner : [child];
  });
}

/** Text beside a wide float would be a letter or two across. */
function unfloatCrowded(): void {
  const floats = [...document.querySelectorAll('[data-postil-float]')];
  for (const float of floats) float.removeAttribute(UNFLOATED);
  const crowded = floats.filter((float) => {
    const { width } = float.getBoundingClientRect();
    const room = float.parentElement!.getBoundingClientRect().width - width;
    return room < width && room < NARROWEST_TEXT_PX && width > NARROWEST_TEXT_PX;
  });
  for (const float of crowded) float.setAttribute(UNFLOATED, '');
}

/** Lets whatever is wider than the column scroll on its own. */
export function fitToColumn(): void {
  const scrolled = [...document.querySelectorAll(`[${WIDE}]`)].map(
    (element) => [element, element.scrollLeft] as const,
  );
  for (const [element] of scrolled) element.removeAttribute(WIDE);
  unfloatCrowded();
  widenCramped();
  const tables = [...document.querySelectorAll(`table:not(table table, [${PUT_OFF}] *)`)];
  for (const table of tables.filter(isWiderThanItsPlace)) table.setAttribute(WIDE, '');
  for (const block of overflowing(document.body)) block.setAttribute(WIDE, '');
  for (const [element, left] of scrolled) element.scrollLeft = left;
}
