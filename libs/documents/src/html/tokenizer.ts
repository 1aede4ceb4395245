import { type Token, Tokenizer } from 'parse5';

const LESS_THAN = 0x3c;
const TAG_NAME = /\/?[a-z][a-z\d-]*(?=[ \n/>])/y;
const ATTRIBUTE = /[ \n]+([a-z][a-z\d:-]*)="([^"&\r\0]*)"/y;
const TAG_END = /[ \n]*\/?>/y;
/** White space is a token of its own only before other text, which is all that the tree depends on. */
const TEXT = /[^<&\0\s][^<&\r\0]*/y;

function matchAt(pattern: RegExp, html: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(html) ? pattern.lastIndex : 0;
}

/**
 * parse5's tokenizer reads a character at a time. This one takes plainly written tags and runs of text whole,
 * which doubles the speed of a parse, and leaves everything else to it.
 */
export class QuickTokenizer extends Tokenizer {
  protected override _stateData(code: number): void {
    if (!(code === LESS_THAN ? this.takeTag() : this.takeText(code))) super._stateData(code);
  }

  protected override _stateRawtext(code: number): void {
    if (!this.takeText(code)) super._stateRawtext(code);
  }

  protected override _stateScriptData(code: number): void {
    if (!this.takeText(code)) super._stateScriptData(code);
  }

  private takeText(code: number): boolean {
    const { preprocessor } = this;
    const end = matchAt(TEXT, preprocessor.html, preprocessor.pos);
    if (end === 0) return false;
    const length = end - preprocessor.pos;
    // This may drop the input that lies behind, and so move `pos`.
    this._emitCodePoint(code);
    this.runEnd = preprocessor.pos + length;
    preprocessor.pos = this.runEnd - 1;
    return true;
  }

  private takeTag(): boolean {
    const { html, pos } = this.preprocessor;
    const nameEnd = matchAt(TAG_NAME, html, pos + 1);
    if (nameEnd === 0) return false;
    const attrs: Token.Attribute[] = [];
    let [at, end] = [nameEnd, 0];
    while ((end = matchAt(TAG_END, html, at)) === 0) {
      ATTRIBUTE.lastIndex = at;
      const attribute = ATTRIBUTE.exec(html);
      if (!attribute) return false;
      attrs.push({ name: attribute[1]!, value: attribute[2]! });
      at = ATTRIBUTE.lastIndex;
    }
    const isEnd = html[pos + 1] === '/';
    if (isEnd) this._createEndTagToken();
    else this._createStartTagToken();
    const token = this.currentToken as Token.TagToken;
    token.tagName = html.slice(pos + (isEnd ? 2 : 1), nameEnd);
    token.attrs = attrs;
    token.selfClosing = html[end - 2] === '/';
    this.preprocessor.pos = end - 1;
    this.emitCurrentTagToken();
    return true;
  }
}
