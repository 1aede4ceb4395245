export const MAX_FILE_BYTES = 256_000_000;
export const MAX_FILE_ANNOTATIONS = 100_000;
/** An annotation has about ten, and a drawing three more for each stroke. */
export const MAX_FILE_OBJECTS = 10_000_000;
export const MAX_CLIP_BYTES = 25_000_000;
/** Yjs encodes nested values by recursion. */
export const MAX_NESTING = 64;
/** In one body. The HTML standard's parser takes time by the square of the depth. */
export const MAX_HTML_TAGS = 2000;
