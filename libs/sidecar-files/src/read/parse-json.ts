import type { UnicodeText } from '@postil/saved-text/unicode';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { MAX_FILE_ANNOTATIONS, MAX_FILE_VALUES } from '../limits';
import { SidecarFileError, tooManyAnnotations } from '../sidecar-file-error';

const [LF, CR, SPACE, QUOTE, COMMA, BACKSLASH] = [0x0a, 0x0d, 0x20, 0x22, 0x2c, 0x5c];
const OPENING = [0x5b, 0x7b];
const CLOSING = [0x5d, 0x7d];
/** The end of a long run of white space. The locating parser would spend 30 bytes on each character of it. */
const PADDING = /(?<=[^ \t\r\n][ \t\r\n]{8}|^[ \t\r\n]{8})[ \t\r\n]+/g;

function where(text: string, offset: number): string {
  let [line, lineStart] = [1, 0];
  for (let at = 0; at < offset; at++) {
    const code = text.charCodeAt(at);
    if (code !== LF && (code !== CR || text.charCodeAt(at + 1) === LF)) continue;
    line++;
    lineStart = at + 1;
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}

/** The place in `text` of what stands at `offset` once its padding is gone. */
function withPadding(text: string, offset: number): number {
  for (const { index, 0: padding } of text.matchAll(PADDING)) {
    if (index > offset) break;
    offset += padding.length;
  }
  return offset;
}

/** The fault in a part of the file. JSON.parse names a position only for some, and differently in each browser. */
function syntaxError(file: string, start = 0, end = file.length): SidecarFileError {
  const part = file.slice(start, end);
  const text = part.replace(PADDING, '');
  const onError = (code: number, offset: number): never => {
    const name = printParseErrorCode(code);
    const endsEarly =
      offset >= text.trimEnd().length || (/^UnexpectedEnd/.test(name) && !text.includes('\n', offset));
    const fault = endsEarly ? 'it ends too soon' : name.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase();
    const place = where(file, start + withPadding(part, offset));
    throw new SidecarFileError(`The file is not valid JSON at ${place}: ${fault}.`);
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (error instanceof SidecarFileError) return error;
  }
  return new SidecarFileError('The file is not valid JSON.');
}

/** Three bytes of a file can make an object of twenty times that, so values are counted before any is made. */
function requireFewValues(text: string): void {
  if (text.length <= MAX_FILE_VALUES) return;
  let [count, inString, isOpening] = [1, false, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (inString) {
      if (code === BACKSLASH) at++;
      inString = code !== QUOTE;
    } else if (code > SPACE) {
      // A value follows each comma, and each opening bracket that is not closed at once.
      if (code === COMMA || (isOpening && !CLOSING.includes(code))) count++;
      if (count > MAX_FILE_VALUES)
        throw new SidecarFileError(
          `The file holds more than the limit of ${MAX_FILE_VALUES.toLocaleString('en')} JSON values.`,
          'too-large',
        );
      isOpening = OPENING.includes(code);
      inString = code === QUOTE;
    }
  }
}

function* filledLines(text: string): Generator<{ line: string; start: number }> {
  for (const { index, 0: line } of text.matchAll(/\S[^\r\n]*/g)) yield { line: line.trimEnd(), start: index };
}

function isJsonLines(text: string): boolean {
  const [first, second] = filledLines(text);
  return first!.line.startsWith('{') && first!.line.endsWith('}') && second?.line[0] === '{';
}

function parseLines(text: string): unknown[] {
  const values: unknown[] = [];
  for (const { line, start } of filledLines(text)) {
    if (values.length === MAX_FILE_ANNOTATIONS) throw tooManyAnnotations();
    try {
      values.push(JSON.parse(line));
    } catch {
      throw syntaxError(text, start, start + line.length);
    }
  }
  return values;
}

/** The values of a JSON or JSON Lines file. */
export function parseJson({ text, encoding, lostAt }: UnicodeText): unknown {
  if (lostAt !== undefined)
    throw new SidecarFileError(
      `The file is not ${encoding} text at ${where(text, lostAt)}; choose a JSON file saved as UTF-8.`,
    );
  if (text.trim() === '') throw new SidecarFileError('The file is empty.');
  requireFewValues(text);
  if (isJsonLines(text)) return parseLines(text);
  try {
    return JSON.parse(text);
  } catch {
    throw syntaxError(text);
  }
}
