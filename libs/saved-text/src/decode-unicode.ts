import chardet from 'chardet';
import { decodeExactly } from './decode-text';

const FORMS = ['UTF-8', 'UTF-16LE', 'UTF-16BE'];
/** The detector knows UTF-16 by this much. Further on, its letters could pass for those of UTF-8. */
const SAMPLE_BYTES = 30;

export interface UnicodeText {
  text: string;
  encoding: string;
  /** Where the first letter stands that is not in that encoding. Each such is U+FFFD in `text`. */
  lostAt?: number;
}

/** JSON or a list, which must be UTF-8 or UTF-16, with or without a byte-order mark. */
export function decodeUnicode(bytes: Uint8Array): UnicodeText {
  const { name: encoding = 'UTF-8' } =
    chardet.analyse(bytes.subarray(0, SAMPLE_BYTES)).find(({ name }) => FORMS.includes(name)) ?? {};
  const exact = decodeExactly(bytes, encoding);
  // A tool that adds a byte-order mark may not look for one first.
  const text = (exact ?? new TextDecoder(encoding).decode(bytes)).replace(/^\ufeff+/, '');
  return { text, encoding, lostAt: exact === undefined ? text.indexOf('\ufffd') : undefined };
}
