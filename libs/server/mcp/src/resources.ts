import {
  type McpServer,
  ProtocolError,
  ProtocolErrorCode,
  type ReadResourceResult,
  ResourceNotFoundError,
  ResourceTemplate,
} from '@modelcontextprotocol/server';
import { findEntry, isText, readStart, readTextStart } from './entries';
import { findArchive, ToolError } from './library';
import { getZimMetadata, listNamespaces, listZimFiles, mainPageOf } from './tools/archive-tools';
import { MAX_BINARY_BYTES } from './tools/entry-tools';
import type { ToolContext } from './tools/tool';
import { decodePart, FILES_URI } from './uris';

const JSON_TYPE = 'application/json';
const MAX_TEXT_BYTES = 256 << 10;
const MAX_URI_LENGTH = 1000;

export interface Subscriptions {
  add(uri: string): unknown;
  delete(uri: string): unknown;
}

async function readEntry({ library }: ToolContext, name: string, path: string): Promise<object> {
  const source = await findArchive(library, name);
  const item = await findEntry(source, path);
  const size = await source.archive.sizeOf(item);
  const { mimeType } = item;
  if (isText(item)) {
    const text = await readTextStart(source.archive, item, MAX_TEXT_BYTES);
    const notice = `\n\n[Cut at ${MAX_TEXT_BYTES} of ${size} bytes. get_zim_entry reads it in pages.]`;
    return { mimeType, text: size > MAX_TEXT_BYTES ? text + notice : text };
  }
  // Part of a picture or a PDF is of no use.
  if (size > MAX_BINARY_BYTES)
    throw new ToolError(`${item.path} has ${size} bytes, over the limit of ${MAX_BINARY_BYTES}.`);
  return { mimeType, blob: (await readStart(source.archive, item, size)).toString('base64') };
}

async function readOverview(context: ToolContext, name: string): Promise<object> {
  const source = await findArchive(context.library, name);
  const overview = {
    name: source.summary.name,
    metadata: await getZimMetadata.run({ zim_file_path: name }, context),
    namespaces: await listNamespaces.run({ zim_file_path: name }, context),
    main_page_preview: await mainPageOf(context.library, source, 2000),
  };
  return { mimeType: JSON_TYPE, text: JSON.stringify(overview) };
}

export function registerResources(
  server: McpServer,
  context: ToolContext,
  subscriptions: Subscriptions,
  explain: (error: unknown) => string,
): void {
  const answer = (uri: URL, content: Promise<object>): Promise<ReadResourceResult> =>
    content.then(
      (found) => ({ contents: [{ uri: uri.href, ...found }] }) as ReadResourceResult,
      (error: unknown) => {
        throw error instanceof ToolError
          ? new ResourceNotFoundError(uri.href, explain(error))
          : new ProtocolError(ProtocolErrorCode.InternalError, explain(error));
      },
    );
  const listing = async (): Promise<object> => ({
    mimeType: JSON_TYPE,
    text: JSON.stringify(await listZimFiles.run({ name_filter: '', limit: 500, offset: 0 }, context)),
  });
  const archives = new ResourceTemplate('zim://{name}', {
    list: async () => ({
      resources: (await context.library.list()).archives.map(({ summary: { name, title } }) => ({
        uri: `zim://${encodeURIComponent(name)}`,
        name,
        title,
      })),
    }),
  });

  server.registerResource(
    'zim_files',
    FILES_URI,
    { description: 'Every archive.', mimeType: JSON_TYPE },
    (uri) => answer(uri, listing()),
  );
  server.registerResource(
    'zim_entry',
    new ResourceTemplate('zim://{name}/entry/{+path}', { list: undefined }),
    { description: 'One entry, as it is stored. Slashes in its path may be percent-encoded or not.' },
    (uri, { name, path }) => answer(uri, readEntry(context, decodePart(name), decodePart(path))),
  );
  server.registerResource(
    'zim_overview',
    archives,
    { description: "An archive's metadata, namespaces and main page.", mimeType: JSON_TYPE },
    (uri, { name }) => answer(uri, readOverview(context, decodePart(name))),
  );

  server.server.registerCapabilities({ resources: { subscribe: true, listChanged: true } });
  server.server.setRequestHandler('resources/subscribe', async ({ params: { uri } }) => {
    if (!uri.startsWith('zim://') || Buffer.byteLength(uri) > MAX_URI_LENGTH)
      throw new ProtocolError(ProtocolErrorCode.InvalidParams, 'Only zim:// resources can be watched.');
    await subscriptions.add(uri);
    return {};
  });
  server.server.setRequestHandler('resources/unsubscribe', async ({ params: { uri } }) => {
    await subscriptions.delete(uri);
    return {};
  });
}
