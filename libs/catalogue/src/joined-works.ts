import type { ArchiveSummary } from '@postil/api-schema';

/**
 * The names of works that an admin has joined. Nothing that is stored is rewritten: each layer, note and visit keeps the
 * name that it was made under, so a device that was offline needs no repair, and a join can be undone.
 */
export class WorkNames {
  /** `joined` gives the present name for each former one. */
  constructor(readonly joined: Record<string, string> = {}) {}

  /** From single joins, which may follow one another. */
  static from(joins: { former: string; work: string }[]): WorkNames {
    const next = new Map(joins.map(({ former, work }) => [former, work]));
    const last = (name: string, steps: number): string =>
      steps > 0 && next.has(name) ? last(next.get(name)!, steps - 1) : name;
    return new WorkNames(Object.fromEntries(joins.map(({ former }) => [former, last(former, joins.length)])));
  }

  current(work: string): string {
    return Object.hasOwn(this.joined, work) ? this.joined[work]! : work;
  }

  /** The present one first. */
  all(work: string): string[] {
    const current = this.current(work);
    return [current, ...Object.keys(this.joined).filter((former) => this.joined[former] === current)];
  }

  same(a: string, b: string): boolean {
    return a === b || this.current(a) === this.current(b);
  }

  /** The archive as the library lists it. */
  listed<Summary extends Pick<ArchiveSummary, 'work' | 'ownWork'>>(summary: Summary): Summary {
    const own = summary.ownWork ?? summary.work;
    const work = this.current(own);
    return work === summary.work ? summary : { ...summary, work, ownWork: work === own ? undefined : own };
  }
}
