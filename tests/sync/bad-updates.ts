/** Each is well formed alone. The second holds text that starts inside the first, which is collected garbage. */
export const THROWS_WHEN_APPLIED = [
  Uint8Array.of(1, 1, 5, 0, 0, 1, 0),
  Uint8Array.of(1, 1, 5, 0, 4, 1, 1, 116, 2, 120, 121, 0),
];
