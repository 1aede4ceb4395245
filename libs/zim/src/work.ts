const DATE = /[_-]\d{4}-\d{2}(-\d{2})?[a-z]*$/;
/** The flavours that Kiwix has published. Older files may carry two, as in `_nodet_nopic`. */
const FLAVOURS = /(_(maxi|mini|nopic|novid|nodet))+$/;

/** A file's name less its folder and `.zim` or `.zimaa`. */
export const archiveNameOf = (fileName: string): string =>
  fileName.replace(/^.*[/\\]/, '').replace(/\.zim(aa)?$/i, '');

const COPY = String.raw`(?:(?:another )?copy|copie|copia|kopie|نسخة)`;
const COPY_MARK = new RegExp(
  String.raw`([_-]\d{4}-\d{2}[a-z]?)(?: ?\(\d{1,3}\)|[ _-]\d| (?:- )?\(?${COPY}(?: \d{1,3})?\)?){1,4}$`,
  'i',
);

/**
 * A dated name less what a browser or a file manager adds to a second copy: ` (1)`, `-2`, ` - Copy`. With no date,
 * `Part (1)` and `Part (2)` may well be two archives.
 */
export const withoutCopyMark = (name: string): string => name.replace(COPY_MARK, '$1');

/** What all editions, flavours and packs of an archive share. Annotations belong to this, not to a file. */
export function workOf(archive: { name?: string; flavour?: string; fileName: string }): string {
  const named = (archive.name ?? '')
    .trim()
    .replace(/^kiwix\./, '')
    .replace(DATE, '');
  if (named) return named;
  const base = archiveNameOf(archive.fileName);
  // Browsers name a second download `name (1).zim`.
  let work = withoutCopyMark(base)
    .replace(/ ?\(\d+\)$/, '')
    .replace(DATE, '');
  const flavour = `_${(archive.flavour ?? '').replace(/^_/, '')}`;
  if (flavour !== '_' && work.endsWith(flavour)) work = work.slice(0, -flavour.length);
  return work.replace(FLAVOURS, '') || base;
}
