import { Tokenizer } from 'htmlparser2';

export interface Tag {
  name: string;
  start: number;
  end: number;
}

export interface TagListener {
  open(tag: Tag, attributes: Map<string, string>, closesItself: boolean): void;
  close(tag: Tag): void;
  text?(text: string): void;
  comment?(start: number, end: number): void;
}

/** A page's tags as they are written. It builds no tree, so no depth of nesting makes it slow. */
export function scanTags(html: string, xmlMode: boolean, listener: TagListener): void {
  const nameAt = (start: number, end: number): string =>
    xmlMode ? html.slice(start, end) : html.slice(start, end).toLowerCase();
  const ignore = (): void => {};
  let tag = { name: '', start: 0 };
  let attributes = new Map<string, string>();
  let [attribute, value] = ['', ''];
  const tokenizer = new Tokenizer(
    { xmlMode },
    {
      onopentagname(start, end) {
        [tag, attributes] = [{ name: nameAt(start, end), start: start - 1 }, new Map()];
      },
      onattribname: (start, end) => void ([attribute, value] = [nameAt(start, end), '']),
      onattribdata: (start, end) => void (value += html.slice(start, end)),
      onattribentity: (code) => void (value += String.fromCodePoint(code)),
      onattribend: () => void (attributes.has(attribute) || attributes.set(attribute, value)),
      onopentagend: (last) => listener.open({ ...tag, end: last + 1 }, attributes, false),
      onselfclosingtag: (last) => listener.open({ ...tag, end: last + 1 }, attributes, true),
      onclosetag: (start, end) =>
        listener.close({
          name: nameAt(start, end),
          start: html.lastIndexOf('<', start),
          end: html.indexOf('>', end) + 1 || html.length,
        }),
      ontext: (start, end) => listener.text?.(html.slice(start, end)),
      ontextentity: (code) => listener.text?.(String.fromCodePoint(code)),
      oncomment: (start, last) => listener.comment?.(html.lastIndexOf('<', start - 1), last + 1),
      oncdata: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  tokenizer.write(html);
  tokenizer.end();
}
