/** No archive has a longer one, and normalising takes time by the square of the length. */
const LONGEST_PATH = 4096;

/**
 * What a page's paths share in every edition: `A/Name.html`, `A/Name` and `Name` all give `Name`.
 * Redirects and renamed articles need the archive.
 */
export const pageKey = (path: string): string =>
  path.length > LONGEST_PATH
    ? path
    : path
        .replace(/^\/?(?:[AC]\/)*(?:https?:\/\/)?/, '')
        .replace(/(?:\.html?)+$/, '')
        .replaceAll(' ', '_')
        .normalize('NFC');
