/** Updates end to end. One buffer costs far less than many small ones, to read from the database and to send to a task. */
export interface PackedLog {
  bytes: Uint8Array;
  sizes: number[];
}

export function unpackLog({ bytes, sizes }: PackedLog): Uint8Array[] {
  let end = 0;
  return sizes.map((size) => bytes.subarray(end, (end += size)));
}
