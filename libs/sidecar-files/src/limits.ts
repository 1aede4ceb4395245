export const MAX_FILE_BYTES = 256_000_000;
export const MAX_FILE_ANNOTATIONS = 100_000;
export const MAX_CLIP_BYTES = 25_000_000;
/** Yjs encodes nested values by recursion. */
export const MAX_NESTING = 64;
