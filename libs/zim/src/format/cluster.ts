/** The low four bits of a cluster's first byte. Early archives wrote 0 for plain. */
export const Compression = { plain: 1, zlib: 2, bzip2: 3, xz: 4, zstd: 5 } as const;
export const COMPRESSION_MASK = 0x0f;
/** Set in a cluster's first byte when its offsets have 64 bits. */
export const EXTENDED = 0x10;

/** A compressed cluster is unpacked whole, so this bounds what a damaged one can make us allocate. */
export const MAX_UNPACKED_BYTES = 256 << 20;

export const TITLE_LIST_V0 = 'Xlisting/titleOrdered/v0';
export const TITLE_LIST_V1 = 'Xlisting/titleOrdered/v1';
