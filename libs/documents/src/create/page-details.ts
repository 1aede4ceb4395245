import { Parser } from 'htmlparser2';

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
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (UNSHOWN.test(name)) unshown++;
        if (name === 'html') language = attributes.lang ?? attributes['xml:lang'] ?? '';
        if (name === 'meta') meta.set((attributes.name ?? '').toLowerCase(), attributes.content ?? '');
        const kind = name === 'title' ? name : /^h[1-6]$/.test(name) ? 'heading' : undefined;
        if (kind && !unshown && !texts[kind].trim()) within = kind;
      },
      onclosetag(name) {
        if (UNSHOWN.test(name)) unshown--;
        if (/^(title|h[1-6])$/.test(name)) within = undefined;
      },
      ontext(text) {
        const kind = within ?? 'opening';
        if (!unshown && texts[kind].length < LONGEST) texts[kind] = (texts[kind] + text).trimStart();
      },
    },
    { xmlMode },
  );
  parser.end(html.slice(0, REACH));
  return {
    title: texts.title || texts.heading,
    author: meta.get('author') || (meta.get('dc.creator') ?? ''),
    description: meta.get('description') ?? '',
    language,
    opening: texts.opening.split(/[\r\n]/, 1)[0]!,
  };
}
