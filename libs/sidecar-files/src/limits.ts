export const MAX_FILE_BYTES = 256_000_000;
export const MAX_FILE_ANNOTATIONS = 100_000;
/** An annotation has about fifty. This many points of drawings are more than a sidecar holds. */
export const MAX_FILE_VALUES = 15_000_000;
/** Kiwix's bookmarks are read as a tree, which takes fifty times the memory. */
export const MAX_BOOKMARKS_LENGTH = 5_000_000;
export const MAX_CLIP_BYTES = 25_000_000;
/** Yjs encodes nested values by recursion. */
export const MAX_NESTING = 64;
/** In one body. The HTML standard's parser takes time by the square of the depth. */
export const MAX_HTML_TAGS = 2000;
