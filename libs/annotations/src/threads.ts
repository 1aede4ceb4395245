/**
 * Finds the note that a thread starts from, visiting each reply once however many are asked about.
 * Imported threads can be nested deeply. A hand-made one can loop, and then has no root.
 */
export function rootFinder<T>(parentOf: (item: T) => T | undefined): (item: T) => T | undefined {
  const roots = new Map<T, T | undefined>();
  return (item) => {
    const chain: T[] = [];
    let top = item;
    while (!roots.has(top)) {
      const parent = parentOf(top);
      // A reply has no root until one is found, so a loop that comes back to it ends with none.
      roots.set(top, parent === undefined ? top : undefined);
      chain.push(top);
      top = parent ?? top;
    }
    const root = roots.get(top);
    for (const each of chain) roots.set(each, root);
    return root;
  };
}
