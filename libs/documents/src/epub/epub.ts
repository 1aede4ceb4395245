import mime from 'mime/lite';
import { checkSize } from '../content';
import type { ContentsEntry, DocumentBytes } from '../document';
import { DocumentError } from '../document-error';
import { LIMITS } from '../limits';
import { decodeLeniently, resolveReference } from '../references';
import { type Chapter, nameChapters } from './chapters';
import { readNavigation, readNcx } from './contents';
import { isFontScrambling, unscramble } from './fonts';
import { attributeOf, descendants, readXml, textOf, type XmlElement } from './xml';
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

/** How each file is encrypted, by its name. */
async function readEncryption(zip: Zip): Promise<Map<string | undefined, string>> {
  const file = zip('META-INF/encryption.xml');
  const entries = descendants(file && (await readXml(file)), 'encrypteddata');
  return new Map(
    entries.map((entry) => [
      zip(decodeLeniently(attributeOf(descendants(entry, 'cipherreference')[0], 'URI')))?.name,
      attributeOf(descendants(entry, 'encryptionmethod')[0], 'Algorithm'),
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
  const byId = new Map(manifest.map((item) => [attributeOf(item, 'id'), item]));
  const fileOf = (item: XmlElement | undefined): ZipFile | undefined =>
    item &&
    zip(resolveReference({ href: attributeOf(item, 'href'), from: packageFile.name }).paths.at(-1) ?? '');
  const types = new Map(manifest.map((item) => [fileOf(item)?.name, attributeOf(item, 'media-type')]));
  const spine = descendants(spineElement, 'itemref').flatMap((reference) => {
    const file = fileOf(byId.get(attributeOf(reference, 'idref')));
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
  const identifiers = descendants(metadata, 'identifier')
    .sort((a, b) => isUnique(b) - isUnique(a))
    .map(textOf);

  const navigation = fileOf(manifest.find((item) => /\bnav\b/.test(attributeOf(item, 'properties'))));
  const ncx = fileOf(manifest.find((item) => attributeOf(item, 'media-type') === 'application/x-dtbncx+xml'));
  const listed = navigation ? await readNavigation(navigation) : [];
  const contents = (listed.length === 0 && ncx ? await readNcx(ncx) : listed).map(({ path, ...entry }) => {
    const file = path === undefined ? undefined : zip(path);
    return file ? { ...entry, path: file.name } : entry;
  });

  const title = textOf(descendants(metadata, 'title')[0]);
  return {
    title,
    author: descendants(metadata, 'creator').map(textOf).filter(Boolean).join(', '),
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
