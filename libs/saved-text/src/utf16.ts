const FORMS = ['utf-16le', 'utf-16be'] as const;
const SAMPLE_BYTES = 4096;
const MARK = 0xfeff;

const isLatin = (unit = 0): boolean => unit > 0 && unit <= 0xff;

/** Which kind of UTF-16 a file is, if any. With no mark, it still shows by the zero half of each Latin character. */
export function utf16FormOf(bytes: Uint8Array): (typeof FORMS)[number] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, Math.min(bytes.length, SAMPLE_BYTES));
  const readings = FORMS.map((form) => {
    const units = Array.from({ length: view.byteLength >> 1 }, (_, at) =>
      view.getUint16(at * 2, form === 'utf-16le'),
    );
    const latin = units.filter(isLatin);
    return { form, first: units[0], latin: latin.length, breaks: Number(latin.includes(0x0a)) };
  });
  const marked = readings.find(({ first }) => first === MARK);
  if (marked) return marked.form;
  // One alone, further in, may be a stray zero or where padding begins.
  const likely = readings.filter(({ first, latin }) => latin > 1 || isLatin(first));
  // Line breaks decide, since 一 is an N the other way round.
  return likely.sort((a, b) => b.breaks - a.breaks || b.latin - a.latin)[0]?.form;
}
