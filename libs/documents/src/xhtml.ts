import { decodeXML } from 'entities';
import { Tokenizer } from 'htmlparser2';
import { escapeHtml } from './escape-html';
import { breather } from './in-slices';

const VOID = new Set('area base br col embed hr img input link meta param source track wbr'.split(' '));
const RAW_TEXT = new Set(['style', 'script']);
/** About 5 ms of work. A chapter may have millions of characters, and a server has others to answer. */
const SLICE_LENGTH = 200_000;
const LONGEST_ENTITY = 12;

/** HTML knows MathML and SVG by their bare names. */
const unprefixed = (name: string): string => name.replace(/^(?!epub:)[\w.-]+:/, '');

/** Not inside an entity. */
function sliceEnd(source: string, start: number): number {
  const end = start + SLICE_LENGTH;
  const entity = source.slice(end - LONGEST_ENTITY, end).lastIndexOf('&');
  return entity < 0 ? end : end - LONGEST_ENTITY + entity;
}

const ignore = (): void => {};

/**
 * Reads a page as XML, and writes the HTML that means the same. HTML itself takes `<title/>` or `<a id="x"/>` for
 * the start of an element, which then swallows the page. Unlike a browser's XML parser, this forgives sloppy books.
 */
export async function xhtmlToHtml(source: string): Promise<string> {
  const pieces: (string | { unescaped: string })[] = [];
  let joined = '';
  let copied = 0;
  let tag = '';
  function replace(start: number, end: number, text: (typeof pieces)[number]): void {
    pieces.push(source.slice(copied, start), text);
    copied = end;
  }
  const tokenizer = new Tokenizer(
    { xmlMode: true, decodeEntities: false },
    {
      onopentagname(start, end) {
        if (pieces.length === 0 && !joined) {
          pieces.push('<!doctype html>');
          copied = start - 1;
        }
        tag = unprefixed(source.slice(start, end));
        if (tag.length < end - start) replace(start, end, tag);
      },
      onattribname(start, end) {
        if (end - start === 8 && source.startsWith('xml:lang', start)) replace(start, end, 'lang');
      },
      onselfclosingtag(end) {
        if (!VOID.has(tag)) replace(source.lastIndexOf('/', end), end + 1, `></${tag}>`);
        tag = '';
      },
      onclosetag(start, end) {
        const name = unprefixed(source.slice(start, end));
        // HTML reads </br> as one more line break, and ignores the end of an element that it does not know.
        if (VOID.has(name)) replace(start, end, 'void');
        else if (name.length < end - start) replace(start, end, name);
        tag = '';
      },
      oncdata(start, end, closerLength) {
        const text = source.slice(start, end - closerLength);
        replace(start - '<![CDATA['.length, end + 1, RAW_TEXT.has(tag) ? text : { unescaped: text });
      },
      ontext(start, end) {
        if (RAW_TEXT.has(tag)) replace(start, end, decodeXML(source.slice(start, end)));
      },
      onattribdata: ignore,
      onattribend: ignore,
      onattribentity: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onend: ignore,
      onopentagend: ignore,
      onprocessinginstruction: ignore,
      ontextentity: ignore,
    },
  );
  const breathe = breather();
  /** Millions of small pieces take many times the memory of their text. */
  async function join(): Promise<void> {
    const texts: string[] = [];
    for (const piece of pieces.splice(0)) {
      if (typeof piece === 'string') texts.push(piece);
      else
        for (let at = 0; at < piece.unescaped.length; at += SLICE_LENGTH) {
          texts.push(escapeHtml(piece.unescaped.slice(at, at + SLICE_LENGTH)));
          await breathe();
        }
    }
    joined += texts.join('');
  }
  for (let at = 0; at < source.length;) {
    tokenizer.write(source.slice(at, (at = sliceEnd(source, at))));
    await join();
    await breathe();
  }
  tokenizer.end();
  await join();
  return joined + source.slice(copied);
}
