import type { PageRequest } from '../../messages';

/** Even of an encyclopedia's dense markup, this is a few screenfuls. */
const OPENING_LENGTH = 30_000;
/** Below this, parsing the opening as well costs about what it saves. */
const SHORTEST_LENGTH = 3 * OPENING_LENGTH;

/** What is first seen of a long page, as a page of its own, and the text offset at which its view starts. */
export interface Opening {
  html: string;
  position: number;
}

const bodyStart = (html: string): number => Math.max(0, html.search(/<body[\s>]/i));

export const isLong = (html: string): boolean => html.length - bodyStart(html) >= SHORTEST_LENGTH;

/** The parser closes what is left open. */
export const openingAtTop = (html: string): string =>
  html.slice(0, html.lastIndexOf('<', bodyStart(html) + OPENING_LENGTH));

export function openingOf({
  html,
  place = { position: 0 },
  excerpt,
  runScripts,
}: PageRequest): Opening | undefined {
  if (runScripts || !('position' in place) || !isLong(html)) return undefined;
  if (place.position === 0) return { html: openingAtTop(html), position: 0 };
  const bodyAt = bodyStart(html);
  if (excerpt?.position !== place.position || bodyAt === 0) return undefined;
  return { html: html.slice(0, bodyAt) + excerpt.body, position: excerpt.offset };
}
