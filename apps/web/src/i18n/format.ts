import { locale, speaking } from './translate';

export const formatNumber = (value: number, options?: Intl.NumberFormatOptions): string =>
  value.toLocaleString(locale(), options);

/** `share` runs from 0 to 1. */
export const formatPercent = (share: number): string => formatNumber(share, { style: 'percent' });

const UNITS = ['byte', 'kilobyte', 'megabyte', 'gigabyte', 'terabyte'];

export function formatBytes(bytes: number): string {
  // Rounded first, or 999,999 bytes would read "1,000 kB".
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(Math.max(rounded, 1)) / 3), UNITS.length - 1);
  return formatNumber(rounded / 1000 ** power, {
    style: 'unit',
    unit: UNITS[power],
    unitDisplay: power === 0 ? 'long' : 'short',
    maximumSignificantDigits: 3,
  });
}

function formatTime(time: string | number, options: Intl.DateTimeFormatOptions): string {
  const date = new Date(time);
  return Number.isNaN(date.getTime()) ? '' : date.toLocaleString(locale(), options);
}

export const formatDate = (time: string | number): string => formatTime(time, { dateStyle: 'medium' });

export const formatDateTime = (time: string | number): string =>
  formatTime(time, { dateStyle: 'medium', timeStyle: 'short' });

/** Without the year, for a list of recent things on a narrow screen. */
export const formatRecentTime = (time: string | number): string =>
  new Date(time).getFullYear() === new Date().getFullYear()
    ? formatTime(time, { month: 'short', day: 'numeric', hour: 'numeric', minute: '2-digit' })
    : formatDate(time);

/** In the largest unit that fits, such as "3 minutes". */
export function formatDuration(seconds: number): string {
  const [unit, size] =
    seconds < 90
      ? ['second', 1]
      : seconds < 5400
        ? ['minute', 60]
        : seconds < 172_800
          ? ['hour', 3600]
          : ['day', 86_400];
  return formatNumber(Math.round(seconds / size), { style: 'unit', unit, unitDisplay: 'long' });
}

/** Short facts on one line. In Arabic each keeps to itself, or a Latin name would pull a date beside it apart. */
export function formatFacts(facts: (string | false | undefined)[]): string {
  const isMirrored = speaking.get().language.direction === 'rtl';
  return facts
    .filter(Boolean)
    .map((fact) => (isMirrored ? `\u2068${fact}\u2069` : fact))
    .join(' · ');
}

export const formatList = (items: string[]): string => new Intl.ListFormat(locale()).format(items);

export const formatSeconds = (seconds: number): string =>
  `${Math.floor(Math.round(seconds) / 60)}:${String(Math.round(seconds) % 60).padStart(2, '0')}`;

/** Archives list ISO 639-3 codes with commas between, and some list nonsense. */
export function formatLanguages(codes: string): string {
  try {
    const languages = new Intl.DisplayNames(locale(), { type: 'language' });
    return codes
      .split(',')
      .map((code) => languages.of(code.trim()))
      .join(', ');
  } catch {
    return codes;
  }
}
