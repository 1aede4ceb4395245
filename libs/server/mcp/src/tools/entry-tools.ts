import { DocumentError } from '@postil/documents';
import { formatSize } from '@postil/planner';
import { ZimError } from '@postil/zim';
import { z } from 'zod';
import { findDocument, findEntry, readStart, renderEntry } from '../entries';
import { findArchive, ToolError } from '../library';
import { entry_path, offset, tool, zim_file_path } from './tool';

export const MAX_CONTENT_LENGTH = 500_000;
export const MAX_BINARY_BYTES = 10 << 20;
const LEAST_LENGTH = 100;
const BATCH_LENGTH = 200_000;

const contentLength = z.number().int().min(LEAST_LENGTH);

export const getZimEntry = tool({
  name: 'get_zim_entry',
  description: "An entry's text, also that of a PDF or an EPUB. A long one comes in pages.",
  input: {
    zim_file_path,
    entry_path,
    max_content_length: contentLength.default(100_000),
    content_offset: offset,
  },
  async run({ zim_file_path, entry_path, max_content_length, content_offset }, { library }) {
    const source = await findArchive(library, zim_file_path);
    const paging = { length: Math.min(max_content_length, MAX_CONTENT_LENGTH), offset: content_offset };
    return renderEntry(library, source, await findDocument(source, entry_path), entry_path, paging);
  },
});

export const getZimEntries = tool({
  name: 'get_zim_entries',
  description:
    'The text of up to 50 entries, from one archive or several. One that fails does not stop the rest.',
  input: {
    entries: z
      .array(z.union([entry_path, z.object({ zim_file_path, entry_path })]))
      .min(1)
      .max(50),
    zim_file_path,
    max_content_length: contentLength.optional().describe('For each entry.'),
  },
  async run({ entries, zim_file_path, max_content_length = Infinity }, { library }) {
    const length = Math.min(max_content_length, Math.floor(BATCH_LENGTH / entries.length));
    const results = [];
    for (const [index, entry] of entries.entries()) {
      const wanted = { zim_file_path, ...(typeof entry === 'string' ? { entry_path: entry } : entry) };
      try {
        const source = await findArchive(library, wanted.zim_file_path);
        const document = await findDocument(source, wanted.entry_path);
        results.push({
          index,
          ...wanted,
          success: true,
          content: await renderEntry(library, source, document, wanted.entry_path, { length }),
        });
      } catch (error) {
        if (!(error instanceof ToolError || error instanceof ZimError || error instanceof DocumentError))
          throw error;
        results.push({ index, ...wanted, success: false, error: error.message });
      }
    }
    const succeeded = results.filter(({ success }) => success).length;
    return { results, succeeded, failed: results.length - succeeded };
  },
});

export const getBinaryEntry = tool({
  name: 'get_binary_entry',
  description: 'A picture, PDF or other file as base64. One over the size limit is only described.',
  input: {
    zim_file_path,
    entry_path,
    max_size_bytes: z.number().int().min(0).default(MAX_BINARY_BYTES).describe('At most 10 MiB.'),
    include_data: z.boolean().default(true),
  },
  async run({ zim_file_path, entry_path, max_size_bytes, include_data }, { library }) {
    const source = await findArchive(library, zim_file_path);
    const item = await findEntry(source, entry_path);
    const size = await source.archive.sizeOf(item);
    const truncated = size > Math.min(max_size_bytes, MAX_BINARY_BYTES);
    const data =
      include_data && !truncated ? (await readStart(source.archive, item, size)).toString('base64') : null;
    const described = {
      path: item.path,
      title: item.title,
      mime_type: item.mimeType,
      size,
      size_human: formatSize(size),
    };
    return { ...described, encoding: data === null ? null : 'base64', data, truncated };
  },
});
