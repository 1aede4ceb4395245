import type { ArchiveSummary, Library } from '@postil/api-schema';
import { preferredFirst } from '@postil/catalogue';
import type { Article, Citation } from '@postil/retrieval';
import type { Archive } from '@postil/zim';

export interface McpArchive {
  archive: Archive;
  summary: ArchiveSummary;
  location: string;
  /** Changes when the file does. */
  version: string;
}

export interface Hits {
  total: number;
  hits: { path: string; title: string; page?: number; snippet: { text: string }[] }[];
  /** Not all of the text was searched. */
  partial?: boolean;
  unchecked?: number;
  didYouMean?: string;
}

export interface Searching {
  start?: number;
  limit: number;
  match?: 'all' | 'any';
  snippets?: boolean;
  phrases?: boolean;
}

/** The archives that an MCP server offers: a server's library, or the files named to the command. */
export interface McpLibrary {
  /** The name that a work goes by, if an admin has joined it to another. */
  currentWork?(work: string): string;
  list(): Promise<{ archives: McpArchive[]; problems: Library['problems'] }>;
  search(source: McpArchive, query: string, options: Searching): Promise<Hits>;
  /** Undefined if the path leads to nothing that has text. */
  article(source: McpArchive, path: string): Promise<Article | undefined>;
  passages(source: McpArchive, question: string, limit: number): Promise<Citation[]>;
  /** What a client is told of where an archive lies. */
  pathOf(source: McpArchive): string;
}

/** A call that cannot be met. The message tells the model what to try instead. */
export class ToolError extends Error {}

const NAMES_SHOWN = 20;

/** The edition that readers get for a work comes before its others. */
export const byPreference = (a: McpArchive, b: McpArchive): number => preferredFirst(a.summary, b.summary);

/** Finds an archive by its path, file name, UUID or work. It never opens a file that a client names. */
export async function findArchive(library: McpLibrary, named: string | undefined): Promise<McpArchive> {
  const { archives } = await library.list();
  const given = named?.trim() ?? '';
  const name = given
    .split(/[/\\]/)
    .at(-1)!
    .replace(/\.zim(aa)?$/i, '')
    .toLowerCase();
  const preferred = archives.toSorted(byPreference);
  const similar = archives.filter(({ summary }) => summary.name.toLowerCase().includes(name));
  const found =
    archives.find((each) => library.pathOf(each) === given) ??
    archives.find(({ summary }) => summary.name.toLowerCase() === name) ??
    preferred.find(({ summary }) => summary.id === name || summary.work.toLowerCase() === name) ??
    preferred.find(({ summary }) => summary.work === library.currentWork?.(name)) ??
    (similar.length === 1 && (name || !given) ? similar[0] : undefined);
  if (found) return found;
  if (archives.length === 0) throw new ToolError('There are no archives.');
  const names = archives.slice(0, NAMES_SHOWN).map(({ summary }) => `${summary.name}.zim`);
  const problem = given ? `No archive is named "${given}".` : 'There are several archives.';
  throw new ToolError(`${problem} Set zim_file_path to one of: ${names.join(', ')}.`);
}
