import { utf16FormOf } from '@postil/saved-text';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { MAX_FILE_BYTES } from '../limits';
import { SidecarFileError } from '../sidecar-file-error';

function where(text: string, offset: number): string {
  let [line, lineStart] = [1, 0];
  for (const { index, 0: ending } of text.slice(0, offset).matchAll(/\r\n?|\n/g))
    [line, lineStart] = [line + 1, index + ending.length];
  return `line ${line}, column ${offset - lineStart + 1}`;
}

function decode(bytes: Uint8Array): string {
  const encoding = utf16FormOf(bytes) ?? 'utf-8';
  const text = new TextDecoder(encoding).decode(bytes);
  // A tool that adds a byte-order mark may not look for one first.
  const bare = text.replace(/^\ufeff+/, '');
  const replaced = bare.indexOf('\ufffd');
  if (replaced < 0) return bare;
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return bare;
  } catch {
    throw new SidecarFileError(
      `The file is not ${encoding.toUpperCase()} text at ${where(bare, replaced)}; choose a JSON file saved as UTF-8.`,
    );
  }
}

/** JSON.parse names a position only for some faults, and differently in each browser. */
function syntaxError(text: string): SidecarFileError {
  const onError = (code: number, offset: number): never => {
    const name = printParseErrorCode(code);
    const endsEarly =
      offset >= text.trimEnd().length || (/^UnexpectedEnd/.test(name) && !text.includes('\n', offset));
    const fault = endsEarly ? 'it ends too soon' : name.replace(/(?<=.)[A-Z]/g, ' $&').toLowerCase();
    throw new SidecarFileError(`The file is not valid JSON at ${where(text, offset)}: ${fault}.`);
  };
  try {
    visit(text, { onError }, { disallowComments: true });
  } catch (error) {
    if (error instanceof SidecarFileError) return error;
  }
  return new SidecarFileError('The file is not valid JSON.');
}

/** The values of a JSON or JSON Lines file, in UTF-8 or UTF-16. */
export function parseJson(bytes: Uint8Array): unknown {
  if (bytes.length > MAX_FILE_BYTES)
    throw new SidecarFileError(
      `The file is larger than the limit of ${MAX_FILE_BYTES / 1e6} MB.`,
      'too-large',
    );
  const text = decode(bytes);
  if (text.trim() === '') throw new SidecarFileError('The file is empty.');
  try {
    return JSON.parse(text);
  } catch {
    if (!/^\s*\{.*\}\s*[\r\n]\s*\{/.test(text.slice(0, 1_000_000))) throw syntaxError(text);
  }
  return text.split(/\r\n?|\n/).flatMap((line, index): unknown[] => {
    try {
      return line.trim() === '' ? [] : [JSON.parse(line)];
    } catch {
      throw syntaxError('\n'.repeat(index) + line);
    }
  });
}
