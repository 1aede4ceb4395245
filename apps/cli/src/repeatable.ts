/** Gathers the values of a flag that may be given more than once. */
export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];
