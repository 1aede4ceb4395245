import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { readRoster, RosterError, writeRoster } from './index';

const read = (file: string | Uint8Array, encoding?: string) => readRoster(Buffer.from(file), { encoding });
const namesIn = (file: string | Uint8Array, encoding?: string) =>
  read(file, encoding).lines.map(({ name }) => name);

const CLEAN = 'Name,Username\nJosé Muñoz,jose\n"Khan, Amina",amina\n李明,\n';
const PEOPLE = [
  { name: 'José Muñoz', username: 'jose' },
  { name: 'Khan, Amina', username: 'amina' },
  { name: '李明', username: '' },
];

test.each<[string, string | Uint8Array]>([
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', iconv.encode(CLEAN, 'utf-16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
  ['old Mac line ends', CLEAN.replaceAll('\n', '\r')],
  ['semicolons', 'sep=;\r\nNAME;USER NAME\r\nJosé Muñoz;jose\r\nKhan, Amina;amina\r\n李明;\r\n;\r\n'],
  ['pasted cells', 'Name\tUsername\nJosé Muñoz \t jose\nKhan, Amina\tamina\n李明'],
  ['a title and empty rows', `Students,\nYear 7; term 1\n\n${CLEAN.replace('\n', '\n,\n')}\n\n\x1a`],
  [
    'other columns',
    'No.,login,Born,Full name\n1,jose,2014,José Muñoz\n2,amina,2013,"Khan, Amina"\n3,,2014,李明',
  ],
  ['decomposed accents and odd spaces', CLEAN.normalize('NFD').replace(' M', '\u00a0 \u200eM')],
  ['zeros after its last line', `${CLEAN}\0\0\0\0`],
  ['a Markdown fence', `\`\`\`csv\n${CLEAN}\`\`\`\n`],
  [
    'a Markdown table',
    '| Name | Username |\n|:---|---|\n| José Muñoz | jose |\n| Khan, Amina | amina |\n| 李明 | |',
  ],
  ['a terminal’s colours', CLEAN.replace(/.+/g, '\x1b[1;32m$&\x1b[0m')],
  ['numbered names', 'Name\tUsername\n1. José Muñoz\tjose\n2) Khan, Amina\tamina\n• 李明'],
  ['repeated headings', CLEAN.replace('李', 'Name,Username\n李')],
])('a list with %s reads as the clean one', (_, file) => {
  expect(read(file)).toEqual({
    lines: PEOPLE.map((person) => expect.objectContaining(person)),
    skipped: [],
    layout: expect.anything(),
  });
  expect(read(file).lines.filter(({ problem }) => problem)).toEqual([]);
});

test.each([
  ['windows-1252', 'José Muñoz', 'Zoë O’Brien', 'Søren Kjær'],
  ['windows-1252', 'José García', 'María Muñoz', 'Lucía Peña', 'Andrés López', 'Iván Sánchez', 'Raúl Díaz'],
  ['windows-1252', 'François Côté', 'Ann Lee'],
  ['windows-1250', 'Łukasz Wiśniewski', 'Małgorzata Zając'],
  ['windows-1250', 'Jiří Dvořák', 'Šárka Černá'],
  ['windows-1254', 'Ayşe Yılmaz', 'İbrahim Doğan'],
  ['windows-1257', 'Jānis Bērziņš', 'Līga Kalniņa'],
  ['windows-1251', 'Иван Петров', 'Мария Смирнова'],
  ['windows-1253', 'Γιώργος Παπαδόπουλος', 'Ελένη Νικολάου'],
  ['windows-1256', 'محمد علي', 'فاطمة حسن'],
  ['windows-1255', 'דוד כהן', 'שרה לוי'],
  ['windows-874', 'สมชาย ใจดี', 'มาลี ศรีสุข'],
  ['gb18030', '王伟', '李秀英', '张静'],
  ['big5', '陳志明', '林怡君'],
  ['shift_jis', '佐藤 さくら', '鈴木 一郎'],
  ['euc-kr', '김민준', '이서연'],
  ['macintosh', 'José Muñoz', 'Jürgen Müller'],
])('a few names in %s: %s', (name, ...names) => {
  const file = iconv.encode(['Name', ...names].join('\r\n'), name);
  expect(namesIn(file)).toEqual(names);
  expect(read(file).codePage).toEqual({ name, guessed: true });
});

test('a code page can be named, but cannot garble Unicode', () => {
  expect(read(iconv.encode('Name\nToruń', 'windows-1250'), 'windows-1250')).toMatchObject({
    lines: [{ name: 'Toruń' }],
    codePage: { guessed: false },
  });
  expect(namesIn('Name\nToruń', 'windows-1251')).toEqual(['Toruń']);
});

test.each([
  ['Nom;Prénom\nDiallo;Awa', 'Awa Diallo'],
  ['Nombre,Apellidos\nAna,García López', 'Ana García López'],
  ['Фамилия;Имя\nПетров;Иван', 'Иван Петров'],
  ['姓,名\n山田,太郎', '山田太郎'],
  ['First name,Surname,Full name\nA,B,Awa B. Diallo', 'Awa B. Diallo'],
  ['Name\nDiallo, Awa', 'Diallo, Awa'],
  ['Awa Diallo', 'Awa Diallo'],
  ['1\tAwa\tDiallo', 'Awa Diallo'],
  ['Awa Diallo\tawa.d', 'Awa Diallo'],
])('%j names %s', (file, name) => expect(namesIn(file)).toEqual([name]));

test('problems are told by the row that a spreadsheet shows', () => {
  const { lines } = read(
    'Class 7\n\nName,Role\nAwa,Student\n\nKhan, Amina,learner\n,teacher\n????,\nBo,cook\n#REF!,',
  );
  expect(lines.map(({ row, problem }) => [row, problem?.slice(0, 19)])).toEqual([
    [4, undefined],
    [6, 'This row has more c'],
    [7, 'This row has no nam'],
    [8, 'Letters of this nam'],
    [9, 'The role must be “l'],
    [10, 'This cell holds a s'],
  ]);
});

function workbook(sheet: string) {
  const parts = {
    'xl/workbook.xml':
      '<workbook><sheets><sheet state="hidden" r:id="a"/><sheet r:id="b"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="a" Target="worksheets/sheet1.xml"/><Relationship Id="b" Target="/xl/worksheets/sheet2.xml"/></Relationships>',
    'xl/sharedStrings.xml':
      '<sst><si><t>Name</t></si><si><r><t xml:space="preserve">Awa </t></r><r><t>D&amp;o_x000D_</t></r></si><si><t>山田</t><rPh><t>ヤマダ</t></rPh></si></sst>',
    'xl/styles.xml':
      '<styleSheet><numFmt numFmtId="165" formatCode="00000"/><cellStyleXfs><xf/></cellStyleXfs><cellXfs><xf/><xf numFmtId="165"/></cellXfs></styleSheet>',
    'xl/worksheets/sheet1.xml':
      '<worksheet><row><c t="s"><v>0</v></c></row><row><c t="str"><v>Last year</v></c></row></worksheet>',
    'xl/worksheets/sheet2.xml': `<x:worksheet>${sheet}</x:worksheet>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}

test('a workbook is read from its visible sheet, with gaps, styled text, leading zeros and formulas', () => {
  const file =
    workbook(`<x:row r="3"><x:c r="B3" t="s"><x:v>0</x:v></x:c><x:c r="D3" t="inlineStr"><x:is><x:t>Login</x:t></x:is></x:c></x:row>
    <row r="4"><c r="B4" t="s"><v>1</v></c><c r="C4"/><c r="D4" s="1"><v>1042</v></c><c r="F4" t="str"><v>left-handed</v></c></row>
    <row r="7"><c r="B7" t="s"><v>2</v></c><c r="D7" t="str"><f>LOWER("Y")</f><v>y</v></c></row>`);
  expect(read(file).lines).toEqual([
    { row: 4, name: 'Awa D&o', username: '01042', password: '', role: 'learner' },
    { row: 7, name: '山田', username: 'y', password: '', role: 'learner' },
  ]);
});

test.each<[string | Uint8Array, string]>([
  ['', 'no names'],
  ['Name\n\n', 'no names'],
  ['Name,Login\nAwa,a\n"Bo,b\nCy,c', 'row 3 is never closed'],
  ['Awa,Diallo,Dakar\nBo,Li,Xi', 'which column'],
  [`Name\n${'Awa\n'.repeat(1001)}`, 'at most 1,000'],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old Excel file'],
  [Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'), 'not a list of names'],
  [zipSync({ 'content.xml': strToU8('<x/>') }), 'not an Excel workbook'],
  [workbook('').subarray(0, 300), 'damaged'],
  [workbook(' '.repeat(13e6)), 'too large'],
])('file %# is refused', (file, cause) => {
  expect(() => read(file)).toThrow(RosterError);
  expect(() => read(file)).toThrow(cause);
});

test('an export reads back, and holds no formula', () => {
  const name = fc.stringMatching(/^[=+@\-A-Zé李م][a-z,;"'|é]{0,6}[x-z]$/);
  const person = fc.record({
    name,
    username: fc.stringMatching(/^[x-z0-9]{1,8}$/),
    role: fc.constantFrom('teacher' as const, 'learner' as const),
  });
  fc.assert(
    fc.property(fc.array(person, { minLength: 1 }), (people) => {
      expect(writeRoster(people)).not.toMatch(/^"?[=+@-]/m);
      expect(read(writeRoster(people)).lines).toMatchObject(people.map((each) => ({ ...each })));
    }),
    { seed: 6, numRuns: 60 },
  );
});

test('a stray byte costs only its row, and a stray zero does not make a file UTF-16', () => {
  const file = Buffer.concat([Buffer.from('Name\nИван\nZo'), Buffer.of(0xeb)]);
  expect(read(file).lines).toMatchObject([{ name: 'Иван' }, { problem: expect.stringContaining('lost') }]);
  expect(() => read('Name\nAwa Diallo\0\nBo Li\n')).toThrow('not a list of names');
  expect(() => read('Name,Username\nJosé Muñoz\0,jose\nZoë O’Brien,zoe\nAwa Diallo,awa\n')).toThrow(
    'not a list of names',
  );
});
