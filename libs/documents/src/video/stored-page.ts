import { Parser } from 'htmlparser2';

export interface Line {
  text: string;
  /** TED gives a title and a description in several languages. */
  language?: string;
}

export interface PageLink {
  href: string;
  title: string;
  picture?: string;
}

/** What a scraper's page for one video, topic or file says. Addresses are as it wrote them. */
export interface StoredPage {
  title: string;
  /** Its headings and paragraphs. */
  lines: Line[];
  media?: string;
  poster?: string;
  spokenLanguage?: string;
  tracks: { href: string; language: string; label: string }[];
  /** The links of its breadcrumb, from the top down. */
  trail: PageLink[];
  links: PageLink[];
  /** The names and values of the `option`s that it offers. */
  options: Map<string, string>;
}

const UNREAD = new Set(['script', 'style', 'footer', 'section']);
const LINE_ENDS = /^(p|div|h[1-6]|li|body)$/;

const tidy = (text: string): string => text.replace(/\s+/g, ' ').trim();

export function readStoredPage(html: string): StoredPage {
  const page: StoredPage = { title: '', lines: [], tracks: [], trail: [], links: [], options: new Map() };
  let [unread, isInTrail, text] = [0, false, ''];
  let language: string | undefined;
  let link: PageLink | undefined;
  let option = '';
  // Links that stand alone, outside a paragraph, are cards and buttons.
  let isProse = false;
  function endLine(): void {
    // A description keeps its own line breaks.
    for (const line of text.split('\n').map(tidy))
      if (line && isProse && !isInTrail) page.lines.push({ text: line, language });
    [text, isProse] = ['', false];
  }
  new Parser({
    onopentag(tag, { src, href, poster, srclang = '', label = '', kind = 'subtitles', value = '', ...rest }) {
      if (UNREAD.has(tag)) unread++;
      if (unread > 0) return;
      if (LINE_ENDS.test(tag) || tag === 'title' || tag === 'option') {
        endLine();
        isProse = tag === 'p' && !link;
        language = /\blang-(?!default)(\S+)/.exec(rest.class ?? '')?.[1];
      }
      page.spokenLanguage ??= rest['data-audio-lang'];
      page.poster ??= poster;
      if (tag === 'nav') isInTrail = true;
      else if (tag === 'br') text += '\n';
      else if (tag === 'option') option = value;
      else if (/^(video|audio|source)$/.test(tag)) page.media ??= src;
      else if (tag === 'track' && src && /subtitles|captions/.test(kind))
        page.tracks.push({ href: src, language: srclang, label });
      else if (tag === 'a' && href) page[isInTrail ? 'trail' : 'links'].push((link = { href, title: '' }));
      else if (tag === 'img' && link) link.picture = src;
    },
    ontext(data) {
      if (unread > 0) return;
      if (link) link.title += data;
      else isProse ||= data.trim() !== '';
      text += data;
    },
    onclosetag(tag) {
      if (UNREAD.has(tag)) unread--;
      else if (unread > 0) return;
      else if (tag === 'title') [page.title, text, isProse] = [tidy(text), '', false];
      else if (tag === 'option') {
        page.options.set(option, tidy(text));
        text = '';
      } else if (tag === 'a' && link) [link.title, link] = [tidy(link.title), undefined];
      else if (tag === 'nav') [isInTrail, text, isProse] = [false, '', false];
      else if (LINE_ENDS.test(tag)) endLine();
    },
  }).end(html);
  endLine();
  return page;
}
