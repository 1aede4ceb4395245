import type { Reader } from '.';

/** Where some words are, in the viewport: a box for each line. They must lie within one text node. */
export const boxesOf = (reader: Reader, words: string) =>
  reader.inside.evaluate((words) => {
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const at = walker.currentNode.nodeValue!.indexOf(words);
      if (at < 0) continue;
      const range = new Range();
      range.setStart(walker.currentNode, at);
      range.setEnd(walker.currentNode, at + words.length);
      return [...range.getClientRects()].map((rect) => rect.toJSON() as DOMRect);
    }
    throw new Error(`"${words}" is not on the page`);
  }, words);

export const boxOf = async (reader: Reader, words: string) => (await boxesOf(reader, words))[0]!;

/** The text under each CSS highlight. */
export const painted = (reader: Reader) =>
  reader.inside.evaluate(() => {
    const textOf = ({ startContainer, startOffset, endContainer, endOffset }: AbstractRange) => {
      const range = new Range();
      range.setStart(startContainer, startOffset);
      range.setEnd(endContainer, endOffset);
      return range.toString();
    };
    const used = [...CSS.highlights].filter(([, ranges]) => ranges.size > 0);
    return Object.fromEntries(
      used.map(([name, ranges]) => [name.replace('postil-', ''), [...ranges].map(textOf)]),
    );
  });

/** Visible text that is cut off by the screen's edge, or falls short of WCAG AA against what is behind it. */
export const faultsOf = (reader: Reader) =>
  reader.inside.evaluate(() => {
    const channels = (color: string) => color.match(/[\d.]+/g)!.map(Number);
    const luminance = (color: string) =>
      [0.2126, 0.7152, 0.0722].reduce((sum, weight, i) => {
        const value = channels(color)[i]! / 255;
        return sum + weight * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
      }, 0.05);
    const faults: string[] = [];
    const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    const range = new Range();
    while (walker.nextNode()) {
      const [text, element] = [
        walker.currentNode.nodeValue!.trim().slice(0, 30),
        walker.currentNode.parentElement!,
      ];
      if (!text || !element.checkVisibility({ visibilityProperty: true, opacityProperty: true })) continue;
      const styles: CSSStyleDeclaration[] = [];
      for (let up: Element | null = element; up; up = up.parentElement) styles.push(getComputedStyle(up));
      const behind = styles.find(
        ({ backgroundColor }) => channels(backgroundColor)[3] !== 0,
      )!.backgroundColor;
      const ratio = luminance(styles[0]!.color) / luminance(behind);
      const isHiddenOnPurpose = channels(styles[0]!.color)[3] === 0;
      if (Math.max(ratio, 1 / ratio) < 4.5 && !isHiddenOnPurpose) faults.push(`faint: ${text}`);
      range.selectNodeContents(walker.currentNode);
      const { left, right } = range.getBoundingClientRect();
      const hasOwnEdge = styles.slice(0, -1).some(({ overflowX }) => overflowX !== 'visible');
      const isCut = right > document.documentElement.clientWidth + 1 || (left < -1 && left > -900);
      if (isCut && !hasOwnEdge) faults.push(`cut off: ${text}`);
    }
    return faults;
  });
