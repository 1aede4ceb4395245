import mime from 'mime/lite';
import { checkSize } from '../content';
import type { ContentsEntry, DocumentBytes } from '../document';
import { DocumentError } from '../document-error';
import { LIMITS } from '../limits';
import { decodeLeniently, resolveReference } from '../references';
import { readNavigation, readNcx } from './contents';
import { isFontScrambling, unscramble } from './fonts';
import { attributeOf, descendants, readXml, textOf, type XmlElement } from './xml';
import { openZip, type ZipFile } from './zip';

export interface EpubFile extends ZipFile {
  mimeType: string;
}

export interface Chapter {
  name: string;
  /** From the contents. A chapter that they leave out goes on from the one before. */
  title: string;
  /** False for notes and answers, which are reached by links and not by turning the page. */
  isLinear: boolean;
}

/** An EPUB 2 or 3. Names and paths are those within its zip. */
export interface Epub {
  title: string;
  author: string;
  language: string;
  contents: ContentsEntry[];
  /** In reading order. */
  chapters: Map<string, Chapter>;
  file(name: string): EpubFile | undefined;
}

type Zip = Awaited<ReturnType<typeof openZip>>;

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

function nameChapters(spine: Omit<Chapter, 'title'>[], contents: ContentsEntry[]): Map<string, Chapter> {
  const titles = new Map(contents.toReversed().map(({ path, title }) => [path, title]));
  let title = '';
  return new Map(
    spine.map((chapter) => {
      title = titles.get(chapter.name) ?? (chapter.isLinear ? title : '');
      return [chapter.name, { ...chapter, title }];
    }),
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

  return {
    title: textOf(descendants(metadata, 'title')[0]),
    author: descendants(metadata, 'creator').map(textOf).filter(Boolean).join(', '),
    language: textOf(descendants(metadata, 'language')[0]),
    contents,
    chapters: nameChapters(spine, contents),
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
