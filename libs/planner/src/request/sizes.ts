import { PlanError } from '../errors';

const PREFIXES = 'kmgt';
/** A number, then a unit in English or French (`Go`), short or spelled out. */
const SIZE = /^([\d.,' ]*\d)\.? ?(?:([kmgt])(i|ibi|ebi|ilo|ega|iga|era)?)?(?:b|o|bytes?|octets?)?$/;

/** Reads `12GB`, `1.5 gib` or `1,5 GB` as bytes. A GB is 10^9 bytes, and a GiB 2^30. */
export function parseSize(size: string | number): number {
  if (typeof size === 'number') return size;
  const [, digits, prefix, rest] =
    SIZE.exec(size.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase()) ?? [];
  const base = rest === 'i' || rest?.endsWith('bi') ? 1024 : 1000;
  const bytes = Math.round(
    parseNumber(digits ?? '', size, !prefix) * base ** (prefix ? PREFIXES.indexOf(prefix) + 1 : 0),
  );
  if (bytes >= 1 && Number.isSafeInteger(bytes)) return bytes;
  throw new PlanError(`"${size}" is not a size; write one such as 500MB or 1.5GB.`);
}

function parseNumber(digits: string, size: string, isWhole: boolean): number {
  if (/^[1-9]\d{0,2},\d{3}$/.test(digits) && !isWhole) {
    const [thousands, decimal] = [digits.replace(',', ''), digits.replace(',', '.')];
    throw new PlanError(`"${size}" could mean ${thousands} or ${decimal}; write the one that you mean.`);
  }
  if (/^\d*[.,]?\d+$/.test(digits) && (!isWhole || /^\d+$/.test(digits)))
    return Number(digits.replace(',', '.'));
  const [, whole, , fraction = '0'] =
    /^(\d{1,3}([.,' ])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/.exec(digits) ?? [];
  return whole ? Number(`${whole.replace(/\D/g, '')}.${fraction}`) : NaN;
}

/** Three significant digits, in powers of 1000. `parseSize` reads the result. */
export function formatSize(bytes: number, round: (value: number) => number = Math.round): string {
  const power = Math.min(PREFIXES.length, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const step = 10 ** Math.max(0, Math.floor(Math.log10(Math.max(1, bytes))) - 2);
  const value = (round(bytes / step) * step) / 1000 ** power;
  return `${value} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}
