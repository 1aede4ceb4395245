export const positionsUpTo = (length: number): Uint32Array => new Uint32Array(length).map((_, at) => at);

/** A merge sort in place. The built-in one would copy the numbers to the heap twice, at four times their size. */
export function sortNumbers(numbers: Uint32Array, compare: (a: number, b: number) => number): Uint32Array {
  const spare = new Uint32Array(numbers.length >>> 1);
  const sort = (start: number, end: number): void => {
    if (end - start < 2) return;
    const middle = start + ((end - start) >>> 1);
    sort(start, middle);
    sort(middle, end);
    if (compare(numbers[middle - 1]!, numbers[middle]!) <= 0) return;
    spare.set(numbers.subarray(start, middle));
    for (let left = 0, right = middle, to = start; left < middle - start; to++) {
      const takesRight = right < end && compare(spare[left]!, numbers[right]!) > 0;
      numbers[to] = takesRight ? numbers[right++]! : spare[left++]!;
    }
  };
  sort(0, numbers.length);
  return numbers;
}
