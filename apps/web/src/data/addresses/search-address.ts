/** `/search` belongs to Kiwix's interface. With no archive, the search covers the library. */
export const searchHref = (query: string, archive?: string): string =>
  `/find?${new URLSearchParams({ q: query, ...(archive && { in: archive }) })}`;
