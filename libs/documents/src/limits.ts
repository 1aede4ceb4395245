const MB = 1e6;

/** Past one of these, a file is refused before it is unpacked or parsed. */
export const LIMITS = {
  /** A PDF or an EPUB, as stored. */
  fileBytes: 500 * MB,
  /** A page, or one file inside an EPUB. */
  pageBytes: 50 * MB,
  /** All of an EPUB's chapters together. */
  unpackedBytes: 200 * MB,
  filesInEpub: 20_000,
  /** The rest are left out, the deepest first. */
  contentsInEpub: 20_000,
  pdfPages: 5000,
  /** A video's subtitle files together. One that does not fit is left out. */
  subtitleBytes: 10 * MB,
  /** A video's transcripts together, as HTML. Further languages are left out. */
  transcriptCharacters: 5_000_000,
};

export const inMegabytes = (bytes: number): number => Math.ceil(bytes / MB);

/** A PDF is read in pieces of this size. */
export const PDF_RANGE_BYTES = 1 << 17;
