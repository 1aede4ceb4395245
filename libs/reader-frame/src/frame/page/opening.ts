/** Even of an encyclopedia's dense markup, this is a few screenfuls. */
const OPENING_LENGTH = 30_000;
/** Below this, parsing the opening twice costs about what it saves. */
const SHORTEST_CUT_LENGTH = 3 * OPENING_LENGTH;

/** The start of a long page, as a page of its own: the parser closes what is left open. */
export function openingOf(html: string): string | undefined {
  const bodyAt = Math.max(0, html.search(/<body[\s>]/i));
  if (html.length - bodyAt < SHORTEST_CUT_LENGTH) return undefined;
  return html.slice(0, html.lastIndexOf('<', bodyAt + OPENING_LENGTH));
}
