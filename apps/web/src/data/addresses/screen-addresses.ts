/** `/search` belongs to Kiwix's interface. With no archive, the search covers the library. */
export const searchHref = (query: string, archive?: string): string =>
  `/find?${new URLSearchParams({ q: query, ...(archive && { in: archive }) })}`;

/** `archive` is the server's, or a pack on the device to widen. `page` is an article to add to that pack. */
export const plannerHref = (archive: string, page?: string): string =>
  `/plan?${new URLSearchParams({ archive, ...(page && { page }) })}`;
