/** `archive` is the server's, or a pack on the device to widen. `page` is an article to add to that pack. */
export const plannerHref = (archive: string, page?: string): string =>
  `/plan?${new URLSearchParams({ archive, ...(page && { page }) })}`;
