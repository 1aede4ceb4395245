export const FORMATS = {
  w3c: { extension: 'json', mimeType: 'application/ld+json; profile="http://www.w3.org/ns/anno.jsonld"' },
  markdown: { extension: 'md', mimeType: 'text/markdown; charset=utf-8' },
  csv: { extension: 'csv', mimeType: 'text/csv; charset=utf-8' },
};
export type Format = keyof typeof FORMATS;
