/** A path as part of a URL. A browser would fold `.` and `..` away, so such a path goes as one segment. */
export function encodePath(path: string): string {
  const segments = path.replace(/\p{Surrogate}/gu, '\uFFFD').split('/');
  const isPlain = segments.every(
    (segment, index) => !/^\.{1,2}$/.test(segment) && (segment !== '' || index > 0),
  );
  return isPlain ? segments.map(encodeURIComponent).join('/') : encodeURIComponent(segments.join('/'));
}

/** A `%` that starts no valid escape stands for itself, as it does in a browser. */
const decodeLeniently = (text: string): string =>
  text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });

/** The path that a reference in the entry at `from` leads to. Undefined if it leaves the archive. */
export function resolveLink(from: string, reference: string): string | undefined {
  const target = reference.trim().replace(/[?#].*/s, '');
  if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(target)) return undefined;
  if (target === '') return from;
  const segments = target.startsWith('/') ? [] : from.split('/').slice(0, -1);
  const steps = target.replace(/^\//, '').split('/');
  for (const step of steps) {
    if (step === '..') segments.pop();
    else if (step !== '.') segments.push(decodeLeniently(step));
  }
  if (steps.at(-1) === '.' || steps.at(-1) === '..') segments.push('');
  return segments.join('/');
}
