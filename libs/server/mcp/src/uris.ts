export const FILES_URI = 'zim://files';

/** A `%` that starts no escape stands for itself. */
export function decodePart(part: string | string[] | undefined): string {
  try {
    return decodeURIComponent(String(part));
  } catch {
    return String(part);
  }
}
