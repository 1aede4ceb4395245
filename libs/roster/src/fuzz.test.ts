import fc from 'fast-check';
import iconv from 'iconv-lite';
import { readRoster, RosterError } from './index';
import { workbookOf } from './testing/workbook';

const RUNS = {
  seed: Number(process.env.POSTIL_FUZZ_SEED ?? 1),
  numRuns: Number(process.env.POSTIL_FUZZ_RUNS ?? 300),
};

const madeOf = (...parts: string[]) =>
  fc
    .array(
      fc.oneof(
        { arbitrary: fc.constantFrom(...parts), weight: 6 },
        fc.string({ unit: 'binary', maxLength: 3 }),
      ),
      { size: 'medium' },
    )
    .map((chosen) => chosen.join(''));

const text = madeOf(
  ...'Name|Username|Role|Last name|Awa|李明|José|teacher|,|,|;|\t|"|""|\n|\n|\r\n|\r| |=|---|```|\ufeff|\u0301|sep='.split(
    '|',
  ),
);
const xml = madeOf(
  ...[
    '<row>',
    '</row>',
    '<row r="7">',
    '<row r="1e999">',
    '<c>',
    '</c>',
    '<c r="B2">',
    '<c r="ZZZZZZ1">',
    '<c t="s">',
    '<rPh>',
    '<![CDATA[',
  ],
  ...['<v>0</v>', '<v>-1</v>', '<v>length</v>', '<is><t>Name</t></is>', '&#0;', '&#xD800;', '_xD800_'],
  ...['Name', 'Awa', 'Bo_x0000_'].map((name) => `<row><c t="str"><v>${name}</v></c></row>`),
);
const saved = fc.oneof(
  fc
    .tuple(text, fc.constantFrom('utf-8', 'utf-16le', 'windows-1252', 'gb18030'))
    .map(([list, as]) => iconv.encode(list, as)),
  xml.map((rows) => Buffer.from(workbookOf(rows, '<si><t>Name</t></si>'))),
);
const damaged = fc
  .tuple(saved, fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 3 }))
  .map(([file, changes]) => {
    const copy = Buffer.from(file);
    for (const [at, byte] of changes) copy[at % Math.max(1, copy.length)] = byte;
    return copy;
  });

function peopleIn(file: Buffer) {
  try {
    return readRoster(file).lines;
  } catch (error) {
    if (error instanceof RosterError) return undefined;
    throw error;
  }
}

test('any file gives people that can be stored, or a refusal that is fit to show', () => {
  let read = 0;
  fc.assert(
    fc.property(fc.oneof(saved, damaged), (file) => {
      const lines = peopleIn(file);
      if (lines) read++;
      for (const { row, name, username, password, problem } of lines ?? []) {
        expect(Number.isSafeInteger(row) && row > 0).toBe(true);
        expect(name + username + password).not.toMatch(/[\p{Cc}\p{Surrogate}]/u);
        expect(problem || name || username).toBeTruthy();
        expect([...name].length).toBeLessThanOrEqual(200);
      }
    }),
    RUNS,
  );
  expect(read).toBeGreaterThan(RUNS.numRuns / 5);
});

test('whatever stands in one row, the rows around it are read as they are', () => {
  fc.assert(
    fc.property(text, (any) => {
      const file = `Name,Username,Role\nAwa,awa,\n"${any
        .replaceAll('"', '""')
        .replaceAll('\0', '')
        .replace(/[\r\n\u2028\u2029]/g, ' ')}",x,\nBo,bo,\n`;
      const { lines } = readRoster(Buffer.from(file));
      expect([lines[0], lines.at(-1)]).toMatchObject([
        { name: 'Awa', username: 'awa' },
        { name: 'Bo', username: 'bo' },
      ]);
    }),
    RUNS,
  );
});

test.each([
  [
    'a long text in every cell',
    workbookOf(
      `<row>${'<c t="s"><v>0</v></c>'.repeat(400)}</row>`.repeat(50),
      `<si><t>${'a'.repeat(1e6)}</t></si>`,
    ),
    'which column',
  ],
  ['elements that never close', workbookOf('<a>'.repeat(300_000)), 'damaged'],
  ['more headings than a class could need', Buffer.from(`${'Name\n'.repeat(10_000)}Awa`), 'at most 1,000'],
])('a file with %s is refused', (_name, file, cause) => {
  expect(() => readRoster(Buffer.from(file))).toThrow(cause);
});
