import { parseUrl } from '@postil/network';

export interface ServerAddress {
  /** With a final slash, likeliest first. */
  candidates: string[];
  /** Where in the app the link leads. */
  route: string;
}

const LINK = /\/(join|pair|setup)$/;

/** From what someone typed or pasted: a host, a server's address, or one of its links. Undefined if it is none. */
export function readServerAddress(text: string): ServerAddress | undefined {
  const typed = text.normalize('NFKC').trim();
  const hasScheme = /^[a-z][a-z\d+.-]*:\/\//i.test(typed);
  const spellings = hasScheme ? [typed] : [`https://${typed}`, `http://${typed}`];
  const urls = spellings.flatMap((each) => parseUrl(each) ?? []);
  const [first] = urls;
  if (!first || !/^https?:$/.test(first.protocol) || first.username || /\s/.test(typed)) return undefined;
  const link = LINK.exec(first.pathname)?.[0];
  return {
    candidates: urls.map(({ origin, pathname }) => origin + pathname.replace(LINK, '').replace(/\/*$/, '/')),
    route: link ? link + first.hash : '/',
  };
}
