/** For each Yjs client, half-open ranges of its clock. */
export type ClockRanges = Map<number, [start: number, end: number][]>;

export function addRange(ranges: ClockRanges, client: number, start: number, end: number): void {
  const list = ranges.get(client);
  const last = list?.at(-1);
  if (last?.[1] === start) last[1] = end;
  else if (list) list.push([start, end]);
  else ranges.set(client, [[start, end]]);
}

/** The same clocks, as sorted ranges that neither touch nor overlap. */
export function normalized(ranges: ClockRanges): ClockRanges {
  const result: ClockRanges = new Map();
  for (const [client, list] of ranges) {
    const joined: [number, number][] = [];
    for (const [start, end] of list.toSorted((a, b) => a[0] - b[0])) {
      const last = joined.at(-1);
      if (last && start <= last[1]) last[1] = Math.max(last[1], end);
      else joined.push([start, end]);
    }
    result.set(client, joined);
  }
  return result;
}

/** Both must be normalized. */
export function covers(outer: ClockRanges, inner: ClockRanges): boolean {
  for (const [client, wanted] of inner) {
    const held = outer.get(client) ?? [];
    let index = 0;
    for (const [start, end] of wanted) {
      while ((held[index]?.[1] ?? Infinity) < end) index++;
      if ((held[index]?.[0] ?? Infinity) > start) return false;
    }
  }
  return true;
}

/** The clocks of `ranges` that `others` lacks. Both must be normalized. */
export function difference(ranges: ClockRanges, others: ClockRanges): ClockRanges {
  const result: ClockRanges = new Map();
  for (const [client, list] of ranges) {
    const held = others.get(client) ?? [];
    let index = 0;
    for (const [start, end] of list) {
      for (let at = start; at < end;) {
        while ((held[index]?.[1] ?? Infinity) <= at) index++;
        const [heldStart, heldEnd] = held[index] ?? [Infinity, Infinity];
        if (heldStart > at) addRange(result, client, at, Math.min(end, heldStart));
        at = heldEnd;
      }
    }
  }
  return result;
}
