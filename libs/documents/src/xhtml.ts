import { decodeXML } from 'entities';
import { Tokenizer } from 'htmlparser2';
import { escapeHtml } from './escape-html';

const VOID = new Set('area base br col embed hr img input link meta param source track wbr'.split(' '));
const RAW_TEXT = new Set(['style', 'script']);
/** About 5 ms of work. A chapter may have millions of characters, and a server has others to answer. */
const SLICE_LENGTH = 200_000;

/** HTML knows MathML and SVG by their bare names. */
const unprefixed = (name: string): string => name.replace(/^(?!epub:)[\w.-]+:/, '');
const ignore = (): void => {};

/**
 * Reads a page as XML, and writes the HTML that means the same. HTML itself takes `<title/>` or `<a id="x"/>` for
 * the start of an element, which then swallows the page. Unlike a browser's XML parser, this forgives sloppy books.
 */
export async function xhtmlToHtml(source: string): Promise<string> {
  const pieces: string[] = [];
  let copied = 0;
  let tag = '';
  function replace(start: number, end: number, text: string): void {
    pieces.push(source.slice(copied, start), text);
    copied = end;
  }
  const tokenizer = new Tokenizer(
    { xmlMode: true, decodeEntities: false },
    {
      onopentagname(start, end) {
        if (pieces.length === 0) {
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
        replace(start - '<![CDATA['.length, end + 1, RAW_TEXT.has(tag) ? text : escapeHtml(text));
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
  for (let at = 0, end; at < source.length; at = end) {
    if (at > 0) await new Promise((resolve) => setTimeout(resolve));
    // After a tag, so that no entity is cut in two.
    end = source.indexOf('>', at + SLICE_LENGTH) + 1 || source.length;
    tokenizer.write(source.slice(at, end));
  }
  tokenizer.end();
  return pieces.join('') + source.slice(copied);
}
