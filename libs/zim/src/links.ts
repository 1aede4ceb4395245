/** A path as part of a URL. A browser would fold `.` and `..` away, so such a path goes as one segment. */
export function encodePath(path: string): string {
  const segments = path.replace(/\p{Surrogate}/gu, '\uFFFD').split('/');
  const isPlain = segments.every(
    (segment, index) => !/^\.{1,2}$/.test(segment) && (segment !== '' || index > 0),
  );
  return isPlain ? segments.map(encodeURIComponent).join('/') : encodeURIComponent(segments.join('/'));
}
