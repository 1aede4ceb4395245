const PART = /^(.*\.zim)([a-z]{2})$/i;

const partNumber = (suffix: string): number =>
  (parseInt(suffix[0]!, 36) - 10) * 26 + parseInt(suffix[1]!, 36) - 10;
const suffixOf = (part: number): string =>
  (Math.floor(part / 26) + 10).toString(36) + ((part % 26) + 10).toString(36);

export interface FileSet<T> {
  parts: T[];
  /** The name of the first part that a split archive lacks. One missing from its end shows only on opening. */
  missing?: string;
}

/** Sorts the files that someone chose, in any order, into archives. */
export function groupFiles<T extends { name: string }>(files: T[]): FileSet<T>[] {
  const sets: FileSet<T>[] = [];
  const split = new Map<string, Map<number, T>>();
  for (const file of files) {
    const [, stem, suffix] = PART.exec(file.name) ?? [];
    if (stem && suffix) split.set(stem, (split.get(stem) ?? new Map()).set(partNumber(suffix), file));
    else sets.push({ parts: [file] });
  }
  for (const [stem, byNumber] of split) {
    const parts: T[] = [];
    while (byNumber.has(parts.length)) parts.push(byNumber.get(parts.length)!);
    sets.push(parts.length === byNumber.size ? { parts } : { parts, missing: stem + suffixOf(parts.length) });
  }
  return sets;
}
