import { type Target, wellFormed } from '@postil/annotations';
import { workOf } from '@postil/zim';

const encode = (part: string): string =>
  encodeURIComponent(wellFormed(part)).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );

/** A `%` that begins no valid escape stands for itself. */
export const decodePart = (part: string): string =>
  part.replace(/(?:%[0-9a-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });

export const sourceOf = ({ work, path }: Pick<Target, 'work' | 'path'>): string =>
  `zim://${encode(work)}/${path.split('/').map(encode).join('/')}`;

/** No file has a longer name, and taking one apart costs the square of its length. */
const LONGEST_NAME = 1000;

/** The work behind an archive's name or file name. */
export const workNamed = (fileName: string): string =>
  fileName.length > LONGEST_NAME ? fileName : workOf({ fileName: fileName.replace(/^kiwix\./, '') });
