import { LRUCache } from 'lru-cache';
import type { PDFDocumentLoadingTask, PDFDocumentProxy, PDFPageProxy } from 'pdfjs-dist';
import type { TextContent } from 'pdfjs-dist/types/src/display/api';
import { checkSize } from '../content';
import type { DocumentBytes } from '../document';
import { DocumentError } from '../document-error';
import { inMegabytes, LIMITS, PDF_RANGE_BYTES } from '../limits';
import { fileName } from '../paths';
import type { PdfEngine } from './engine';
import { linesOf } from './lines';
import { NEIGHBOURS, type PageText, pageTextOf } from './page-text';
import { piecesOf } from './pieces';
import type { PageLines } from './running-heads';

export interface PdfSource extends DocumentBytes {
  /** Names the file in messages. */
  path: string;
}

export interface PdfInfo {
  title?: string;
  author?: string;
  language?: string;
}

/** A header may follow this much of something else, as mail programs and servers leave. */
const HEADER_REACH = 1024;

/** What programs write when the author gave no title. */
const NO_TITLE =
  /^(untitled|about:blank|microsoft (word|powerpoint) - .*|.*\.(docx?|odt|pptx?|dvi|tex|pdf|indd|qxd|ps))$/i;

const oneLine = (value: unknown): string | undefined =>
  [value]
    .flat()
    .filter((each) => typeof each === 'string')
    .join(', ')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim() || undefined;

/** A PDF that is read by ranges, as its pages are asked for. */
export class PdfFile {
  document!: PDFDocumentProxy;
  private task?: PDFDocumentLoadingTask;
  private worker?: Worker;
  private readonly lines = new LRUCache<number, Promise<PageLines>>({ max: 8 * NEIGHBOURS });
  /** pdf.js cannot be told that a read failed, and would wait for ever or go on with the wrong letters. */
  private readonly waiting = new Set<(error: unknown) => void>();
  private failure?: { error: unknown };

  private constructor(
    private readonly source: PdfSource,
    private readonly engine: PdfEngine,
  ) {}

  /** `loadEngine` is not called for a file that can be refused without it. Close what this gives. */
  static async open(source: PdfSource, loadEngine: () => Promise<PdfEngine>): Promise<PdfFile> {
    const name = fileName(source.path);
    checkSize(source.path, source.size, LIMITS.fileBytes);
    const head = await source.read(0, Math.min(source.size, PDF_RANGE_BYTES));
    if (!String.fromCharCode(...head.subarray(0, HEADER_REACH)).includes('%PDF-'))
      throw new DocumentError('damaged', `${name} is damaged, or is not a PDF.`);
    const file = new PdfFile(source, await loadEngine());
    try {
      file.document = await file.guard(file.load(head));
      if (file.pageCount > LIMITS.pdfPages)
        throw new DocumentError(
          'too-large',
          `${name} is too large to read: it has ${file.pageCount} pages, and the limit is ${LIMITS.pdfPages}.`,
        );
      if (file.pageCount === 0) throw new DocumentError('damaged', `${name} is damaged: it has no pages.`);
      return file;
    } catch (error) {
      await file.close();
      if (file.failure?.error === error || error instanceof DocumentError) throw error;
      if ((error as Error).name === 'PasswordException')
        throw new DocumentError('password', `${name} needs a password. Use a copy that has none.`);
      throw new DocumentError('damaged', `${name} is damaged, and cannot be read.`);
    }
  }

  get pageCount(): number {
    return this.document.numPages;
  }

  /** Settles as `work` does, or fails as soon as the file cannot be read. */
  guard<T>(work: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.failure) reject(this.failure.error);
      else this.waiting.add(reject);
      work.then(resolve, reject).finally(() => this.waiting.delete(reject));
    });
  }

  /** For a part that the file can do without: undefined if it is damaged. */
  optional<T>(work: Promise<T>): Promise<T | undefined> {
    const unlessTooLarge = (error: unknown): undefined => {
      // pdfjs-plugin.js gives pdf.js this limit.
      const limit = /unpacks past (\d+)/.exec(String(error))?.[1];
      if (!limit) return undefined;
      throw new DocumentError(
        'too-large',
        `${fileName(this.source.path)} is too large to read: a page of it unpacks to more than ${inMegabytes(Number(limit))} MB.`,
      );
    };
    return this.guard(work.catch(unlessTooLarge));
  }

  /** Counted from 1. */
  page(number: number): Promise<PDFPageProxy> {
    // This release of pdf.js checks the number against the file that it opened last.
    this.engine.library.PagesMapper.instance.pagesNumber = this.pageCount;
    return this.guard(this.document.getPage(number));
  }

  async info(): Promise<PdfInfo> {
    const { info, metadata } = (await this.optional(this.document.getMetadata())) ?? {};
    const { Title, Author, Language } = (info ?? {}) as Record<string, unknown>;
    return {
      title: [Title, metadata?.get('dc:title')].map(oneLine).find((title) => title && !NO_TITLE.test(title)),
      author: oneLine(Author) ?? oneLine(metadata?.get('dc:creator')),
      language: oneLine(Language),
    };
  }

  /** A damaged page has no text, and spoils no other. */
  async text(number: number): Promise<PageText> {
    const pages: PageLines[] = [];
    const last = Math.min(this.pageCount, number + NEIGHBOURS);
    for (let each = Math.max(1, number - NEIGHBOURS); each <= last; each++) {
      if (!this.lines.has(each)) this.lines.set(each, this.readLines(each));
      pages.push(await this.lines.get(each)!);
    }
    return pageTextOf(
      pages.find((page) => page.number === number)!,
      pages.filter((page) => page.number !== number),
    );
  }

  async close(): Promise<void> {
    // pdf.js would wait for ranges that will never come.
    const destroyed = this.task?.destroy().catch(() => undefined);
    if (!this.failure && !this.worker) await destroyed;
    this.worker?.terminate();
  }

  private async readLines(number: number): Promise<PageLines> {
    const page = await this.optional(this.page(number));
    if (!page) return { number, height: 0, lines: [] };
    const content: Pick<TextContent, 'items' | 'styles'> = { items: [], styles: {} };
    // Letters keep their forms until they are in reading order, or an Arabic ligature would come out backwards.
    const chunks = (
      page.streamTextContent({ disableNormalization: true }) as ReadableStream<TextContent>
    ).getReader();
    for (let chunk; (chunk = (await this.optional(chunks.read()))?.value);) {
      for (const item of chunk.items) content.items.push(item);
      Object.assign(content.styles, chunk.styles);
    }
    const { transform, height } = page.getViewport({ scale: 1 });
    return { number, height, lines: linesOf(piecesOf(content, transform)) };
  }

  private fail(error: unknown): void {
    this.failure ??= { error };
    for (const reject of this.waiting) reject(error);
  }

  private load(head: Uint8Array): Promise<PDFDocumentProxy> {
    const { library, readAsset, startWorker } = this.engine;
    // Nothing here moves pages, and this release's listeners for that would keep every file in memory for ever.
    library.PagesMapper.instance.addListener = () => undefined;
    // pdf.js takes over the buffers that it is given, and a source's may be its cache.
    const range = new library.PDFDataRangeTransport(this.source.size, new Uint8Array(head));
    range.requestDataRange = (start, end) => {
      this.source
        .read(start, end - start)
        .then((bytes) => this.task?.destroyed || range.onDataRange(start, new Uint8Array(bytes)))
        .catch((error: unknown) => this.fail(error));
    };
    const factory = (read: (request: Record<string, string>) => Promise<unknown>): unknown =>
      class {
        fetch = read;
      };
    const readNeeded = (name: string): Promise<Uint8Array> =>
      readAsset(name).catch((error: unknown) => {
        this.fail(error);
        throw error;
      });
    this.worker = startWorker?.();
    this.worker?.addEventListener('error', ({ message }) =>
      this.fail(new Error(`pdf.js stopped: ${message}`)),
    );
    this.task = library.getDocument({
      range,
      worker: this.worker && library.PDFWorker.create({ port: this.worker, verbosity: 0 }),
      rangeChunkSize: PDF_RANGE_BYTES,
      disableAutoFetch: true,
      disableStream: true,
      isEvalSupported: false,
      fontExtraProperties: this.engine.tellsGlyphWidths,
      useSystemFonts: false,
      useWorkerFetch: false,
      verbosity: 0,
      CMapReaderFactory: factory(async ({ name }) => ({
        cMapData: await readNeeded(`cmaps/${name}.bcmap`),
        isCompressed: true,
      })) as object,
      StandardFontDataFactory: factory(({ filename }) => readNeeded(`standard_fonts/${filename}`)) as object,
      WasmFactory: factory(({ filename }) => readNeeded(`wasm/${filename}`)) as object,
    });
    return this.task.promise;
  }
}
