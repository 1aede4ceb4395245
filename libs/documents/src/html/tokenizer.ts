import { html as names, Token, Tokenizer, TokenizerMode } from 'parse5';

const [SPACE, NEWLINE, SLASH, LESS_THAN, EQUALS, GREATER_THAN] = [...' \n/<=>'].map((each) =>
  each.charCodeAt(0),
);
/** White space is a token of its own only before other text, which is all that the tree depends on. */
const TEXT = /[^<&\0\s][^<&\r\0]*/y;
const NOT_AS_WRITTEN = /[&\r\0]/g;
/** The parser compares a tag's name many times, which costs nothing when it is the same string each time. */
const KNOWN_TAGS = new Map(
  Object.values(names.TAG_NAMES).map((name) => [name as string, { name, id: names.getTagID(name) }]),
);

const isLetter = (code: number): boolean => code >= 0x61 && code <= 0x7a;

/** The end of a run of small letters, digits, colons and hyphens. */
function nameEnd(html: string, start: number): number {
  for (let at = start; ; at++) {
    const code = html.charCodeAt(at);
    if (!(isLetter(code) || (code >= 0x30 && code <= 0x3a) || code === 0x2d)) return at;
  }
}

/**
 * parse5's tokenizer reads a character at a time. This one takes plainly written tags and runs of text whole,
 * which is several times faster, and leaves everything else to it.
 */
export class QuickTokenizer extends Tokenizer {
  /** Up to here in the whole input, no character needs decoding. */
  private plainUntil = 0;

  protected override _stateData(first: number): void {
    const { preprocessor } = this;
    if (!(first === LESS_THAN ? this.takeTag() : this.takeText(first))) return super._stateData(first);
    while (
      this.state === TokenizerMode.DATA &&
      preprocessor.html.charCodeAt(preprocessor.pos + 1) === LESS_THAN
    ) {
      preprocessor.pos++;
      if (!this.takeTag()) return void preprocessor.pos--;
    }
  }

  protected override _stateRawtext(code: number): void {
    if (!this.takeText(code)) super._stateRawtext(code);
  }

  protected override _stateScriptData(code: number): void {
    if (!this.takeText(code)) super._stateScriptData(code);
  }

  private takeText(code: number): boolean {
    const { preprocessor } = this;
    TEXT.lastIndex = preprocessor.pos;
    if (!TEXT.test(preprocessor.html)) return false;
    const length = TEXT.lastIndex - preprocessor.pos;
    // This may drop the input that lies behind, and so move `pos`.
    this._emitCodePoint(code);
    this.runEnd = preprocessor.pos + length;
    preprocessor.pos = this.runEnd - 1;
    return true;
  }

  private isAsWritten(start: number, end: number): boolean {
    const { html, droppedBufferSize: dropped } = this.preprocessor;
    if (this.plainUntil < dropped + end) {
      NOT_AS_WRITTEN.lastIndex = start;
      this.plainUntil = dropped + (NOT_AS_WRITTEN.test(html) ? NOT_AS_WRITTEN.lastIndex - 1 : html.length);
    }
    return this.plainUntil >= dropped + end;
  }

  private takeTag(): boolean {
    const { preprocessor } = this;
    const { html, pos } = preprocessor;
    const isEnd = html.charCodeAt(pos + 1) === SLASH;
    const start = pos + (isEnd ? 2 : 1);
    if (!isLetter(html.charCodeAt(start))) return false;
    let at = nameEnd(html, start);
    const written = html.slice(start, at);
    const attrs: Token.Attribute[] = [];
    for (let code; (code = html.charCodeAt(at)) === SPACE || code === NEWLINE;) {
      const end = nameEnd(html, ++at);
      if (end === at) continue;
      const quote = html[end + 1];
      if (html.charCodeAt(end) !== EQUALS || (quote !== '"' && quote !== "'")) return false;
      const close = html.indexOf(quote, end + 2);
      if (close < 0 || !this.isAsWritten(end, close)) return false;
      attrs.push({ name: html.slice(at, end), value: html.slice(end + 2, close) });
      at = close + 1;
    }
    const selfClosing = html.charCodeAt(at) === SLASH;
    if (html.charCodeAt(selfClosing ? ++at : at) !== GREATER_THAN) return false;

    this._emitCurrentCharacterToken(null);
    preprocessor.pos = at;
    const { name: tagName, id: tagID } = KNOWN_TAGS.get(written) ?? {
      name: written,
      id: names.TAG_ID.UNKNOWN,
    };
    const type = isEnd ? Token.TokenType.END_TAG : Token.TokenType.START_TAG;
    const token: Token.TagToken = {
      type,
      tagName,
      tagID,
      selfClosing,
      ackSelfClosing: false,
      attrs,
      location: null,
    };
    if (isEnd) this.handler.onEndTag(token);
    else {
      this.lastStartTagName = tagName;
      this.handler.onStartTag(token);
    }
    preprocessor.dropParsedChunk();
    return true;
  }
}
