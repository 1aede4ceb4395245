import { createHash } from 'node:crypto';

/** File systems allow 255 bytes a name; this leaves room for a suffix. */
const MAX_NAME_BYTES = 230;
/** macOS allows 1,024 bytes a path; this leaves room for the folder's own. */
const MAX_PATH_BYTES = 700;
const FORBIDDEN =
  process.platform === 'win32'
    ? /[\p{Cc}\\<>:"|?*]|[. ]$|^.(?=(?<=^[cpanl])(on|rn|ux|ul|om\d|pt\d)(\.|$))/giu
    : /[\p{Cc}\\]/gu;

const digest = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 12);

/** `name.ext` becomes `name~SUFFIX.ext`, cut to a length that fits. */
export function withSuffix(name: string, suffix: string | number): string {
  const extension = /\.[a-z0-9]{1,5}$/i.exec(name)?.[0] ?? '';
  const letters = [...name.slice(0, name.length - extension.length).slice(0, MAX_NAME_BYTES)];
  while (Buffer.byteLength(letters.join('')) > MAX_NAME_BYTES - 20) letters.pop();
  return `${letters.join('')}~${suffix}${extension}`;
}

function safeName(segment: string): string {
  const escape = (text: string): string =>
    Buffer.from(text).toString('hex').replace(/../g, '%$&').toUpperCase();
  if (segment === '') return '_';
  const name = /^\.\.?$/.test(segment) ? escape(segment) : segment.replace(FORBIDDEN, escape);
  return Buffer.byteLength(name) > MAX_NAME_BYTES ? withSuffix(name, digest(segment)) : name;
}

/** Names for the folders and the file of an entry, none of which can lead out of the folder that holds them. */
export function safeNames(path: string): string[] {
  const names = path.replace(/\/$/, '/index.html').split('/').map(safeName);
  const fits = Buffer.byteLength(names.join('/')) <= MAX_PATH_BYTES;
  return fits ? names : ['_long', withSuffix(names.at(-1)!, digest(path))];
}
