/**
 * What a page's paths share in every edition: `A/Name.html`, `A/Name` and `Name` all give `Name`.
 * Redirects and renamed articles need the archive.
 */
export const pageKey = (path: string): string =>
  path
    .replace(/^\/?(?:[AC]\/)*(?:https?:\/\/)?/, '')
    .replace(/(?:\.html?)+$/, '')
    .replaceAll(' ', '_')
    .normalize('NFC');
