import { encodePath } from '@postil/zim';
import { escapeHtml } from '../escape-html';
import { pageHead } from '../layouts/layout';
import type { Line } from './stored-page';

export interface Link {
  path: string;
  title: string;
  picture?: string;
  /** A few words under its title. */
  detail?: string;
}

/** What stands at the top of a video, a playlist or a topic. */
export interface Heading {
  path: string;
  title: string;
  lines: Line[];
  /** The topics that it lies in, from the top down. */
  trail?: Link[];
}

const STYLE = `h1{margin:.4em 0}nav{font-size:.85em}
.cards{padding:0;list-style:none}.cards li{display:flex;gap:.8em;align-items:center;margin:.7em 0;min-height:44px}
.cards img{flex:none;width:7em;aspect-ratio:16/9;border-radius:6px;object-fit:cover}.cards small{display:block}
a[href^="#t="]{margin-inline-end:.6em;font-size:.85em;font-variant-numeric:tabular-nums;unicode-bidi:isolate;user-select:none;-webkit-user-select:none}
[data-transcript]{margin-top:1.2em;border-top:1px solid}[data-transcript][hidden]{display:none}`;

/** For an attribute of a page whose <base> is the archive's root. */
export const addressOf = (path: string): string => `./${escapeHtml(encodePath(path))}`;

const anchor = ({ path, title }: Link): string => `<a href="${addressOf(path)}">${escapeHtml(title)}</a>`;

export const linesOf = (text: string): Line[] => text.split('\n').map((line) => ({ text: line.trim() }));

/** Each once, and none that only repeats the title. */
export const paragraphs = (lines: Line[], title: string): string =>
  [...new Set(lines.map(({ text }) => text))]
    .map((text) => (text && text !== title ? `<p dir="auto">${escapeHtml(text)}</p>` : ''))
    .join('');

export function pageStart({ path, title, lines, trail = [] }: Heading): string {
  const nav = trail.length > 0 ? `<nav dir="auto">${trail.map(anchor).join(' › ')}</nav>` : '';
  return (
    `<!doctype html>${pageHead(path, title)}<style>${STYLE}</style>` +
    `${nav}<h1 dir="auto">${escapeHtml(title)}</h1>${paragraphs(lines, title)}`
  );
}

function card(link: Link): string {
  const picture = link.picture ? `<img src="${addressOf(link.picture)}" alt="">` : '';
  const detail = link.detail ? `<small>${escapeHtml(link.detail)}</small>` : '';
  return `<li>${picture}<div dir="auto">${anchor(link)} ${detail}</div></li>`;
}

/** A playlist or a topic. */
export const listPage = (heading: Heading, links: Link[]): string =>
  `${pageStart(heading)}<ul class="cards">${links.map(card).join('')}</ul>`;
