import mime from 'mime/lite';
import { checkSize } from '../content';
import type { ContentsEntry, DocumentBytes } from '../document';
import { DocumentError } from '../document-error';
import { breather } from '../in-slices';
import { LIMITS } from '../limits';
import { decodeLeniently, resolveReference } from '../references';
import { type Chapter, nameChapters } from './chapters';
import { readNavigation, readNcx } from './contents';
import { isFontScrambling, unscramble } from './fonts';
import { attributeOf, descendants, outermost, readXml, textOf, titleIn, type XmlElement } from './xml';
import { openZip, type Zip, type ZipFile } from './zip';

export interface EpubFile extends ZipFile {
  mimeType: string;
}

/** An EPUB 2 or 3. Names and paths are those within its zip. */
export interface Epub {
  title: string;
  author: string;
  language: string;
  isRightToLeft: boolean;
  hasFonts: boolean;
  contents: ContentsEntry[];
  /** In reading order. */
  chapters: Map<string, Chapter>;
  file(name: string): EpubFile | undefined;
}

/** Of a book's authors, and of its identifiers. */
const MOST_NAMED = 50;

/** How each file is encrypted, by its name. */
async function readEncryption(zip: Zip): Promise<Map<string | undefined, string>> {
  const file = zip('META-INF/encryption.xml');
  const entries = outermost(file && (await readXml(file)), 'encrypteddata').slice(0, LIMITS.filesInEpub);
  return new Map(
    entries.map((entry) => [
      zip(decodeLeniently(attributeOf(descendants(entry, 'cipherreference')[0], 'uri')))?.name,
      attributeOf(descendants(entry, 'encryptionmethod')[0], 'algorithm'),
    ]),
  );
}

/** Reads a book's directory, package and contents, and no chapter. `name` is the file's, for errors. */
export async function openEpub(bytes: DocumentBytes, name: string): Promise<Epub> {
  const zip = await openZip(bytes, name);
  const container = zip('META-INF/container.xml');
  const rootFile = descendants(container && (await readXml(container)), 'rootfile')[0];
  const packageFile = zip(decodeLeniently(attributeOf(rootFile, 'full-path')));
  if (!packageFile) throw new DocumentError('damaged', `${name} is damaged: it has no list of chapters.`);
  const [root] = descendants(await readXml(packageFile), 'package');
  const [metadata] = descendants(root, 'metadata');
  const [spineElement] = descendants(root, 'spine');

  const manifest = descendants(root, 'item');
  const fileOf = (item: XmlElement | undefined): ZipFile | undefined =>
    item &&
    zip(resolveReference({ href: attributeOf(item, 'href'), from: packageFile.name }).paths.at(-1) ?? '');
  const byId = new Map<string, ZipFile | undefined>();
  const types = new Map<string | undefined, string>();
  const breathe = breather();
  for (const item of manifest) {
    await breathe();
    const file = fileOf(item);
    byId.set(attributeOf(item, 'id'), file);
    types.set(file?.name, attributeOf(item, 'media-type'));
  }
  const spine = descendants(spineElement, 'itemref').flatMap((reference) => {
    const file = byId.get(attributeOf(reference, 'idref'));
    return file
      ? [{ name: file.name, size: file.size, isLinear: attributeOf(reference, 'linear') !== 'no' }]
      : [];
  });
  if (spine.length === 0)
    throw new DocumentError('damaged', `${name} is damaged: it has no list of chapters.`);
  checkSize(
    name,
    spine.reduce((sum, { size }) => sum + size, 0),
    LIMITS.unpackedBytes,
  );

  await breathe();
  const encryption = await readEncryption(zip);
  if (
    spine.some((chapter) => encryption.has(chapter.name) && !isFontScrambling(encryption.get(chapter.name)!))
  )
    throw new DocumentError(
      'protected',
      `${name} is locked by its seller (DRM), so only the seller's app can open it.`,
    );
  const isUnique = (element: XmlElement): number =>
    Number(attributeOf(element, 'id') === attributeOf(root, 'unique-identifier'));
  const identifiers = outermost(metadata, 'identifier')
    .slice(0, MOST_NAMED)
    .sort((a, b) => isUnique(b) - isUnique(a))
    .map(textOf);

  await breathe();
  const navigation = fileOf(manifest.find((item) => /\bnav\b/.test(attributeOf(item, 'properties'))));
  const ncx = fileOf(manifest.find((item) => attributeOf(item, 'media-type') === 'application/x-dtbncx+xml'));
  const listed = navigation ? await readNavigation(navigation) : [];
  const contents = (listed.length === 0 && ncx ? await readNcx(ncx) : listed).map(({ path, ...entry }) => {
    const file = path === undefined ? undefined : zip(path);
    return file ? { ...entry, path: file.name } : entry;
  });

  await breathe();
  const title = titleIn(descendants(metadata, 'title')[0]);
  return {
    title,
    author: outermost(metadata, 'creator').slice(0, MOST_NAMED).map(titleIn).filter(Boolean).join(', '),
    language: textOf(descendants(metadata, 'language')[0]),
    isRightToLeft: attributeOf(spineElement, 'page-progression-direction') === 'rtl',
    hasFonts: [...types].some(
      ([file = '', type]) => /font|opentype/.test(type) || /\.([ot]tf|woff2?)$/i.test(file),
    ),
    ...(await nameChapters(zip, spine, contents, title)),
    file(wanted) {
      const file = zip(wanted);
      if (!file) return undefined;
      const method = encryption.get(file.name);
      return {
        ...file,
        mimeType: types.get(file.name) || (mime.getType(file.name) ?? 'application/octet-stream'),
        read: method ? async () => unscramble(await file.read(), method, identifiers) : file.read,
      };
    },
  };
}
