/** A `Content-Disposition` that saves the reply under this name. RFC 8187 allows fewer characters than a URL does. */
export const attachment = (file: string): string =>
  `attachment; filename*=UTF-8''${encodeURIComponent(file).replace(/['()*]/g, (each) => `%${each.charCodeAt(0).toString(16)}`)}`;
