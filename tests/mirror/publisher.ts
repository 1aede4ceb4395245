import { randomBytes, randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { article, type Page, writeArchive } from '../support/archives';
import { startRangeServer } from '../support/range-server';
import { metalinkOf } from './documents';

export interface BookOptions {
  pages?: Page[];
  /** Bytes that do not compress, to make a download take time. */
  padding?: number;
  metadata?: Record<string, string>;
}

/** Writes `WORK_YYYY-MM.zim`, dated by its name. */
export function writeEdition(
  folder: string,
  name: string,
  { pages, padding = 0, metadata }: BookOptions = {},
) {
  const [, work = name, month = '2020-01'] = /^(.*)_(\d{4}-\d\d)[a-z]*$/.exec(name) ?? [];
  const filler = { path: 'filler.png', mimeType: 'image/png', content: randomBytes(padding + 1) };
  return writeArchive(
    join(folder, `${name}.zim`),
    [...(pages ?? [article('index', name, '<p>Text.</p>')]), filler],
    {
      metadata: { Name: work, Title: work, Date: `${month}-15`, ...metadata },
      uuid: randomUUID(),
    },
  );
}

/** Stands in for Kiwix, on loopback: a catalogue on one port, and a mirror with metalinks on another. */
export async function startPublisher(folder: string) {
  const files = await startRangeServer(folder);
  const entries: string[] = [];
  const publisher = {
    files,
    url: '',
    feedRequests: 0,
    /** Lists an entry as it is given. */
    list: (...xml: string[]) => void entries.push(...xml),
    clear: () => void (entries.length = 0),
    async publish(name: string, options?: BookOptions) {
      const bytes = readFileSync(await writeEdition(folder, name, options));
      writeFileSync(
        join(folder, `${name}.zim.meta4`),
        metalinkOf(name, bytes, [files.url('gone'), files.url(`${name}.zim`)]),
      );
      const { Title = name, Language = 'eng', Tags = '' } = options?.metadata ?? {};
      publisher.list(`<entry><id>urn:uuid:${randomUUID()}</id><title>${Title}</title><language>${Language}</language>
        <tags>${Tags}</tags><link rel="http://opds-spec.org/acquisition/open-access" type="application/x-zim"
        href="${files.url(`${name}.zim.meta4`)}" length="${bytes.length}"/></entry>`);
      return bytes;
    },
    async close() {
      catalogue.closeAllConnections();
      await Promise.all([files.close(), new Promise((resolve) => catalogue.close(resolve))]);
    },
  };
  const catalogue = createServer((request, response) => {
    publisher.feedRequests++;
    const { pathname, searchParams } = new URL(request.url!, publisher.url);
    if (!pathname.startsWith('/catalog/v2/')) return response.end('<!DOCTYPE html><html><body>Welcome');
    // Fewer than are asked for, as a server may give.
    const page = pathname.endsWith('entries')
      ? entries.slice(Number(searchParams.get('start'))).slice(0, 4)
      : [];
    response.end(`<feed><totalResults>${entries.length}</totalResults>${page.join('')}</feed>`);
  });
  await new Promise<void>((resolve) => catalogue.listen(0, '127.0.0.1', resolve));
  publisher.url = `http://127.0.0.1:${(catalogue.address() as AddressInfo).port}`;
  return publisher;
}

export type Publisher = Awaited<ReturnType<typeof startPublisher>>;
