import { strFromU8 } from 'fflate';
import { Parser } from 'htmlparser2';
import { RosterError } from './roster-error';
import { MAX_COLUMNS, type Row, tidy } from './table';
import { damaged, unpack } from './unpack';

const PARTS = /^xl\/(_rels\/workbook|workbook|sharedStrings|styles|worksheets\/[^/]+)\.xml(\.rels)?$/;
const MAX_SHEETS = 100;
/** A workbook's XML is some ten levels deep. The parser takes time by the square of the depth. */
const MAX_DEPTH = 100;

/** Reads a sheet's first rows, so many of those that are not empty. */
export type Sheet = (count: number) => Row[];

type Attributes = Record<string, string | undefined>;
interface Visitor {
  open?(name: string, attributes: Attributes): void;
  /** `text` is the element's own. */
  close?(name: string, text: string): void;
  isDone?(): boolean;
}

function walk(xml: Uint8Array | undefined, { open, close, isDone }: Visitor): void {
  const local = (name: string): string => name.slice(name.indexOf(':') + 1);
  let text = '';
  let depth = 0;
  // Japanese workbooks keep how a name is pronounced beside it.
  let inPronunciation = false;
  const parser = new Parser(
    {
      onopentag(name, attributes) {
        if (++depth > MAX_DEPTH) throw damaged();
        text = '';
        if (local(name) === 'rPh') inPronunciation = true;
        open?.(local(name), attributes);
      },
      ontext: (data) => void (text += data),
      onclosetag(name) {
        if (local(name) === 'rPh') inPronunciation = false;
        if (!inPronunciation)
          close?.(
            local(name),
            text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16))),
          );
        depth--;
        text = '';
        if (isDone?.()) parser.pause();
      },
    },
    { xmlMode: true },
  );
  parser.end(xml ? strFromU8(xml) : '');
}

/** The visible sheets, with the one that was open when the workbook was saved first. */
function sheetPaths(files: Record<string, Uint8Array>): string[] {
  const targets = new Map<string | undefined, string>();
  walk(files['xl/_rels/workbook.xml.rels'], {
    open: (_, { Id, Target = '' }) => void targets.set(Id, `xl/${Target.replace(/^\/xl\//, '')}`),
  });
  const paths: (string | undefined)[] = [];
  let active = 0;
  walk(files['xl/workbook.xml'], {
    open(name, attributes) {
      const id = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      if (name === 'workbookView') active = Number(attributes.activeTab ?? 0);
      if (name === 'sheet')
        paths.push((attributes.state ?? 'visible') === 'visible' ? targets.get(id) : undefined);
    },
  });
  return [...new Set([paths[active], ...paths])].filter((path) => path !== undefined);
}

function sharedStrings(xml: Uint8Array | undefined): string[] {
  const strings: string[] = [];
  walk(xml, {
    open: (name) => void (name === 'si' && strings.push('')),
    close: (name, text) => void (name === 't' && (strings[strings.length - 1] += text)),
  });
  // Each is tidied once, however many cells show it.
  return strings.map(tidy);
}

/** For each cell style, the digits that a format such as `0000` fills a number to, as schools write pupils' numbers. */
function digitsOfStyles(xml: Uint8Array | undefined): number[] {
  const formats = new Map<string | undefined, string>();
  const digits: number[] = [];
  let inCellStyles = false;
  walk(xml, {
    open(name, { numFmtId, formatCode = '' }) {
      if (name === 'numFmt') formats.set(numFmtId, formatCode);
      if (name === 'cellXfs') inCellStyles = true;
      if (name === 'xf' && inCellStyles)
        digits.push(/^0{1,40}$/.exec(formats.get(numFmtId) ?? '')?.[0].length ?? 0);
    },
    close: (name) => void (name === 'cellXfs' && (inCellStyles = false)),
  });
  return digits;
}

const columnOf = (reference: string): number =>
  [...reference.replace(/[^A-Z]/g, '')].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1;

function readSheet(xml: Uint8Array | undefined, strings: string[], digits: number[], count: number): Row[] {
  const rows: Row[] = [];
  let row: Row = { number: 0, cells: [] };
  let cell = { column: -1, type: '', digits: 0, value: '' };
  const shown = ({ type, value, digits }: typeof cell): string => {
    if (type === 's') return (value && strings[Number(value)]) ?? '';
    return tidy(type === 'n' && /^\d+$/.test(value) ? value.padStart(digits, '0') : value);
  };
  walk(xml, {
    open(name, { r, s, t = 'n' }) {
      if (name === 'c')
        cell = {
          column: r ? columnOf(r) : cell.column + 1,
          type: t,
          digits: digits[Number(s)] ?? 0,
          value: '',
        };
      if (name !== 'row') return;
      row = {
        number: Number.isSafeInteger(Number(r)) && Number(r) > 0 ? Number(r) : row.number + 1,
        cells: [],
      };
      cell.column = -1;
    },
    close(name, text) {
      if (name === 'v' || name === 't') cell.value += text;
      if (name === 'row' && row.cells.length > 0 && row !== rows.at(-1)) rows.push(row);
      const value = name === 'c' && cell.column >= 0 && cell.column < MAX_COLUMNS && shown(cell);
      if (!value) return;
      while (row.cells.length < cell.column) row.cells.push('');
      row.cells[cell.column] = value;
    },
    isDone: () => rows.length >= count,
  });
  return rows;
}

/** The visible sheets, whose cells read as text. A formula gives the value that was saved with it. */
export function readWorkbook(bytes: Uint8Array): Sheet[] {
  const files = unpack(bytes, PARTS);
  if (!files['xl/workbook.xml'])
    throw new RosterError('This is not an Excel workbook. Save it as .xlsx or as CSV, or paste its cells.');
  const strings = sharedStrings(files['xl/sharedStrings.xml']);
  const digits = digitsOfStyles(files['xl/styles.xml']);
  return sheetPaths(files)
    .slice(0, MAX_SHEETS)
    .map((path) => (count) => readSheet(files[path], strings, digits, count));
}
