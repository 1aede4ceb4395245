import { McpServer } from '@modelcontextprotocol/server';
import { DocumentError } from '@postil/documents';
import { NoSuchPlace } from '@postil/retrieval';
import { ZimError } from '@postil/zim';
import { ZodError } from 'zod';
import { registerPrompts } from './prompts';
import { registerResources, type Subscriptions } from './resources';
import { ToolError } from './library';
import * as archives from './tools/archive-tools';
import * as articles from './tools/article-tools';
import * as entries from './tools/entry-tools';
import * as searches from './tools/search-tools';
import { getServerConfiguration, getServerHealth, SERVER_NAME } from './tools/server-tools';
import { register, type Tool, type ToolContext } from './tools/tool';
import { zimQuery } from './tools/zim-query';

export type Mode = 'simple' | 'advanced';

/** The names and parameters are those of openzim-mcp 1.x, so that what was written for it works here. */
const ADVANCED_TOOLS: Tool[] = [
  ...[archives.listZimFiles, archives.getZimMetadata, archives.getMainPage],
  ...[archives.listNamespaces, archives.browseNamespace, archives.walkNamespace],
  ...[searches.searchZimFile, searches.searchAll, searches.searchWithFilters],
  ...[searches.findEntryByTitle, searches.getSearchSuggestions],
  ...[entries.getZimEntry, entries.getZimEntries, entries.getBinaryEntry],
  ...[articles.getArticleStructure, articles.getTableOfContents, articles.getEntrySummary],
  ...[articles.extractArticleLinks, articles.getRelatedArticles],
  ...[getServerHealth, getServerConfiguration],
];

export interface Serving extends ToolContext {
  mode: Mode;
  version: string;
  subscriptions: Subscriptions;
  /** Words an error that is not the caller's doing. */
  explainOther(error: unknown): string;
}

export const explainWith =
  ({ explainOther }: Serving) =>
  (error: unknown): string => {
    if (error instanceof ZodError) return `${error.issues[0]!.path.join('.')}: ${error.issues[0]!.message}`;
    const isExplained = [ToolError, ZimError, NoSuchPlace, DocumentError].some(
      (kind) => error instanceof kind,
    );
    return isExplained ? (error as Error).message : explainOther(error);
  };

export function createMcpServer(serving: Serving): McpServer {
  const server = new McpServer(
    { name: SERVER_NAME, version: serving.version },
    { capabilities: { tools: { listChanged: false } } },
  );
  const explain = explainWith(serving);
  register<ToolContext>(server, serving.mode === 'advanced' ? ADVANCED_TOOLS : [zimQuery], serving, explain);
  if (serving.mode === 'advanced') {
    registerResources(server, serving, serving.subscriptions, explain);
    registerPrompts(server);
  }
  return server;
}
