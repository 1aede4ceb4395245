import { scanTags } from './scan-tags';

/** What a document says of itself. What it does not say is empty. */
export interface Details {
  title: string;
  author: string;
  description: string;
  language: string;
  /** The first line of its text. */
  opening: string;
}

/** A page says these near its top. */
const REACH = 2e6;
const LONGEST = 1000;
const UNSHOWN = /^(script|style|svg|template|noscript)$/;

export function readPageDetails(html: string, xmlMode: boolean): Details {
  const texts = { title: '', heading: '', opening: '' };
  const meta = new Map<string, string>();
  let language = '';
  let unshown = 0;
  let within: 'title' | 'heading' | undefined;
  scanTags(html.slice(0, REACH), xmlMode, {
    open({ name }, attributes, closesItself) {
      if (name === 'html') language = attributes.get('lang') ?? attributes.get('xml:lang') ?? '';
      if (name === 'meta')
        meta.set((attributes.get('name') ?? '').toLowerCase(), attributes.get('content') ?? '');
      if (closesItself) return;
      if (UNSHOWN.test(name)) unshown++;
      const kind = name === 'title' ? name : /^h[1-6]$/.test(name) ? 'heading' : undefined;
      if (kind && !unshown && !texts[kind].trim()) within = kind;
    },
    close({ name }) {
      if (UNSHOWN.test(name) && unshown > 0) unshown--;
      if (/^(title|h[1-6])$/.test(name)) within = undefined;
    },
    text(text) {
      const kind = within ?? 'opening';
      if (!unshown && texts[kind].length < LONGEST) texts[kind] = (texts[kind] + text).trimStart();
    },
  });
  return {
    title: texts.title || texts.heading,
    author: meta.get('author') || (meta.get('dc.creator') ?? ''),
    description: meta.get('description') ?? '',
    language,
    opening: texts.opening.split(/[\r\n]/, 1)[0]!,
  };
}
