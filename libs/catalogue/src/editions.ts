import { withoutCopyMark } from '@postil/zim/text';

export interface Dated {
  /** The file name less `.zim`. */
  name: string;
  /** From the archive's metadata or its catalogue entry. It may be empty or nonsense. */
  date: string;
}

export interface Retention {
  keepMonths: number;
  keepDays: number;
}

const EDITION = /[_-](\d{4}-(?:0[1-9]|1[0-2])[a-z]*)$/;
const DAY_MS = 86_400_000;

/** `2026-03` or `2026-03b`, from the end of the name, or else the month of the date, or else empty. */
export const editionOf = ({ name, date }: Dated): string =>
  EDITION.exec(withoutCopyMark(name))?.[1] ?? /^\d{4}-\d{2}/.exec(date)?.[0] ?? '';

/** A name less its edition. */
export const seriesOf = (name: string): string => withoutCopyMark(name).replace(EDITION, '');

/** Older archives have their flavour only in the file name. */
export function flavourOf(archive: {
  name: string;
  work: string;
  ownWork?: string;
  flavour: string;
}): string {
  const { name, flavour, ownWork: work = archive.work } = archive;
  const series = seriesOf(name);
  return flavour.replace(/^_/, '') || (series.startsWith(`${work}_`) ? series.slice(work.length + 1) : '');
}

const compareText = (a: string, b: string): number => Number(a > b) - Number(a < b);

/** The older first. Within a month the letters count up: none, a, b, … z, aa. */
export function compareEditions(a: Dated, b: Dated): number {
  const [first, second] = [editionOf(a), editionOf(b)];
  return (
    compareText(first.slice(0, 7), second.slice(0, 7)) ||
    first.length - second.length ||
    compareText(first, second) ||
    compareText(a.date, b.date)
  );
}

export const newestOf = <Each extends Dated>(editions: Each[]): Each | undefined =>
  [...editions].sort(compareEditions).at(-1);

/** An edition known only by its month is given the month's last day, which keeps it longest. */
function madeAt(edition: Dated): number {
  const exact = /^\d{4}-\d{2}-\d{2}/.test(edition.date) ? Date.parse(edition.date.slice(0, 10)) : NaN;
  const [year, month] = editionOf(edition).slice(0, 7).split('-').map(Number);
  return (exact || Date.UTC(year!, month, 0)) + DAY_MS;
}

/** The editions of one flavour of a work that the rule no longer keeps. One with no date is always kept. */
export function outdated<Each extends Dated>(editions: Each[], rule: Retention, now: Date): Each[] {
  const dated = editions.filter(editionOf).sort(compareEditions);
  const lastOfMonth = new Map(dated.map((edition) => [editionOf(edition).slice(0, 7), edition]));
  const kept = [...lastOfMonth.values()].slice(-rule.keepMonths);
  const since = rule.keepDays > 0 ? now.getTime() - rule.keepDays * DAY_MS : Infinity;
  return dated.filter((edition) => !kept.includes(edition) && madeAt(edition) <= since);
}
