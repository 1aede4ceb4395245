import { isOwnStyle } from '../look/theme';

interface KeptSheet {
  style: HTMLStyleElement;
  css: string;
}

/** The sheets of the last page's head. They stay until the next page has said which it shares, so none is parsed twice. */
let kept: KeptSheet[] = [];

/** Puts a page's `elements` into the head, in order. `texts` has the text of each of its sheets. */
export function fillHead(elements: Element[], texts: Map<Element, string>): void {
  const earlier = kept;
  kept = [];
  for (const element of elements) {
    const css = texts.get(element);
    const at = earlier.findIndex((each) => each.css === css);
    if (at >= 0) {
      for (const { style } of earlier.splice(0, at)) style.remove();
      kept.push(earlier.shift()!);
      continue;
    }
    document.head.insertBefore(element, earlier[0]?.style ?? null);
    if (css === undefined) continue;
    element.textContent = css;
    kept.push({ style: element as HTMLStyleElement, css });
  }
  for (const { style } of earlier) style.remove();
}

/** Leaves only the frame's own parts, and the sheets that the next page may share. */
export function clearDocument(): void {
  const { documentElement: root, head } = document;
  document.body = document.createElement('body');
  for (const element of [...root.children])
    if (element !== head && element !== document.body) element.remove();
  for (const element of head.querySelectorAll(':not(meta)'))
    if (!isOwnStyle(element) && !kept.some(({ style }) => style === element)) element.remove();
  for (const name of root.getAttributeNames()) root.removeAttribute(name);
  getSelection()!.removeAllRanges();
  scrollTo(0, 0);
}
