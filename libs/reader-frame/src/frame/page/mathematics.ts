import { ask } from '../host';

const FORMULA =
  /\$\$([^]+?)\$\$|\\\[([^]+?)\\\]|(\\begin\{([a-z]+\*?)\}[^]+?\\end\{\4\})|\\\(([^]+?)\\\)|(?<!\\)\$((?:\\.|[^$\\])+?)\$(?!\d)/g;
const NOT_PROSE = 'pre, code, kbd, script, style, textarea, math, svg';
const FORMULA_STYLE = `<style>
math{font-size:1.1em}
math[display=block]{margin:.5em 0;padding:.2em 0;overflow:auto hidden}
.tml-left{text-align:left}.tml-right{text-align:right}
</style>`;

interface Formula {
  holder: Element;
  tex: string;
  display: boolean;
}

/** Dollar signs are money, unless the page marks its formulas or brought a typesetter. */
export function texRegions(page: Document): Element[] {
  const marked = [...page.querySelectorAll('.math-container, .math.inline, .math.display, .arithmatex')];
  if (marked.length > 0) return marked;
  return page.querySelector('script[src*=mathjax i], script[src*=katex i]') ? [page.body] : [];
}

function wrapFormulas(node: Text): Formula[] {
  return [...node.data.matchAll(FORMULA)]
    .reverse()
    .map(({ 0: source, 1: dollars, 2: brackets, 3: environment, 5: parentheses, 6: inline, index }) => {
      const text = node.splitText(index);
      text.splitText(source.length);
      const holder = document.createElement('span');
      text.replaceWith(holder);
      holder.append(text);
      const display = dollars ?? brackets ?? environment;
      return { holder, tex: (display ?? parentheses ?? inline)!, display: display !== undefined };
    })
    .reverse();
}

/** Each formula is shown in a shadow tree over its source, so the article's text stays as the archive has it. */
export async function typesetTex(regions: Element[]): Promise<void> {
  const nodes = new Set<Text>();
  for (const region of regions) {
    const walker = document.createTreeWalker(region, NodeFilter.SHOW_TEXT);
    while (walker.nextNode())
      if (!walker.currentNode.parentElement!.closest(NOT_PROSE)) nodes.add(walker.currentNode as Text);
  }
  const formulas = [...nodes].flatMap(wrapFormulas);
  if (formulas.length === 0) return;
  const typeset = await ask('typeset', { formulas: formulas.map(({ tex, display }) => ({ tex, display })) });
  formulas.forEach(({ holder }, i) => {
    if (typeset?.[i]) holder.attachShadow({ mode: 'open' }).innerHTML = FORMULA_STYLE + typeset[i];
  });
}
