import { type Target, wellFormed } from '@postil/annotations';
import { workOf } from '@postil/zim';

/** A page as a file names it. `work` is absent for a page of the web. */
export interface Source {
  work?: string;
  path: string;
  fragment?: string;
}

const encode = (part: string): string =>
  encodeURIComponent(wellFormed(part)).replace(
    /[!'()*]/g,
    (c) => `%${c.charCodeAt(0).toString(16).toUpperCase()}`,
  );

/** A `%` that begins no valid escape stands for itself. */
const decode = (part: string): string =>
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

const ZIM = /^zim:\/\/([^/#]*)\/?([^#]*)(?:#(.*))?$/is;
const KIWIX_SERVE = /^https?:\/\/[^?#]+?\/(?:content\/|viewer#)([^/#]+)\/([^#?]*)[^#]*(?:#(.*))?$/is;
const WIKIMEDIA = /^https?:\/\/([a-z-]+)\.(?:m\.)?(wik[a-z]+)\.org\/wiki\/([^#?]+)[^#]*(?:#(.*))?$/is;

/** A web address counts as a page of `work` when it leads to kiwix-serve's copy or to the wiki that was archived. */
export function readSource(iri: string, work: string | undefined): Source {
  const page = (of: string, path: string, fragment?: string): Source => ({
    work: of,
    path: decode(path),
    fragment: fragment ? decode(fragment) : undefined,
  });
  const zim = ZIM.exec(iri.trim());
  if (zim) {
    const named = decode(zim[1]!);
    return page(work && (named === '' || workNamed(named) === work) ? work : named, zim[2]!, zim[3]);
  }
  const served = KIWIX_SERVE.exec(iri);
  if (served && workNamed(decode(served[1]!)) === work) return page(work, served[2]!, served[3]);
  const wiki = WIKIMEDIA.exec(iri);
  if (wiki && `${work}_`.startsWith(`${wiki[2]}_${wiki[1]}_`)) return page(work!, wiki[3]!, wiki[4]);
  return { path: iri.replace(/#.*/s, '') };
}
