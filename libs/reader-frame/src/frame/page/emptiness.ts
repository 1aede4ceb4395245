/** Less text than this is a title or "Loading", and no page. */
const LITTLE_TEXT = 120;
/** A site's header and footer round a place that its scripts fill. */
const FRAME_OF_TEXT = 2000;
/** A longer <noscript> is the page itself, for readers without scripts. */
const LONGEST_APOLOGY = 500;
const FILLED_BY_SCRIPTS =
  'canvas, :is(#app, #root, #__next, #__nuxt, app-root):empty, [ng-app], [v-cloak], [v-if], [v-show]';
const FALLBACK = 'noscript, [data-postil=noscript]';
const NOT_TEXT = 'img, svg, canvas, video, audio, math, input, button, select, textarea, hr, iframe';

function* textsOf(body: Element, skipped: string): Generator<Text> {
  const walker = document.createTreeWalker(body, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode() as Text | null);)
    if (/\S/.test(node.data) && !node.parentElement!.closest(skipped)) yield node;
}

/** A Chinese, Japanese or Korean character says about as much as three letters. */
const lengthOf = (text: string): number => text.replace(/\s+/g, '').replace(/[\u2e80-\ud7a3]/g, '...').length;

/** Whether a parsed page that has scripts is an application: they make most of what it shows. */
export function isApplication({ body }: Document): boolean {
  let length = 0;
  for (const { data } of textsOf(body, `script, style, ${FALLBACK}`))
    if ((length += lengthOf(data)) >= FRAME_OF_TEXT) return false;
  const fallback = [...body.querySelectorAll(FALLBACK)].map(({ textContent }) => textContent).join('');
  if (lengthOf(fallback) > LONGEST_APOLOGY) return false;
  return length < LITTLE_TEXT || !!body.querySelector(FILLED_BY_SCRIPTS) || /javascript/i.test(fallback);
}

/** Whether the page on view shows nothing. With `isApology`, what it offers to readers without scripts does not count. */
export function isBlank(isApology = false): boolean {
  const skipped = `script, style${isApology ? `, ${FALLBACK}` : ''}`;
  const range = new Range();
  for (const text of textsOf(document.body, skipped)) {
    range.selectNode(text);
    if (range.getClientRects().length > 0) return false;
  }
  return ![...document.body.querySelectorAll('*')].some(
    (element) =>
      element.getClientRects().length > 0 &&
      !element.closest(skipped) &&
      // Only a script draws on a canvas.
      !(isApology && element.localName === 'canvas') &&
      (element.matches(NOT_TEXT) ||
        element.shadowRoot ||
        getComputedStyle(element).backgroundImage !== 'none'),
  );
}
