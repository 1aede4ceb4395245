/** Unsigned 32-bit numbers by position, each 0 until it is set. */
export class NumberList {
  private numbers = new Uint32Array(128);

  at(position: number): number {
    return this.numbers[position] ?? 0;
  }

  set(position: number, value: number): void {
    if (position >= this.numbers.length) {
      // The system gives memory only to the part that is written.
      const larger = new Uint32Array(position * 2);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    this.numbers[position] = value;
  }
}
