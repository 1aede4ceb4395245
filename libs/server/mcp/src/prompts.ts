import type { GetPromptResult, McpServer } from '@modelcontextprotocol/server';
import { z } from 'zod';

const argument = z.string().trim().min(1).max(2000);

/** Arguments are written as JSON strings, so that a line break in one cannot add a step. */
const quoted = (text: string): string => JSON.stringify(text);

const steps = (goal: string, ...lines: string[]): GetPromptResult => ({
  messages: [
    {
      role: 'user',
      content: { type: 'text', text: [goal, ...lines.map((line, at) => `${at + 1}. ${line}`)].join('\n') },
    },
  ],
});

export function registerPrompts(server: McpServer): void {
  server.registerPrompt(
    'research',
    { description: 'Research a topic in every archive.', argsSchema: z.object({ topic: argument }) },
    ({ topic }) =>
      steps(
        `Research ${quoted(topic)} in the offline archives.`,
        `Call search_all with query ${quoted(topic)}.`,
        'Call get_entry_summary on the three most promising results.',
        'Read what matters in them with get_zim_entry, and follow get_related_articles where a gap remains.',
        'Write up what you found. Name the archive and path for each claim, and say what the archives do not cover.',
      ),
  );
  server.registerPrompt(
    'summarize',
    {
      description: 'Summarise one article.',
      argsSchema: z.object({ zim_file_path: argument, entry_path: argument }),
    },
    ({ zim_file_path, entry_path }) =>
      steps(
        `Summarise the entry ${quoted(entry_path)} of the archive ${quoted(zim_file_path)}.`,
        'Call get_table_of_contents to see its shape.',
        'Call get_entry_summary for its opening, and get_zim_entry for any section that the opening leaves out.',
        'Call extract_article_links for what it leans on.',
        'Write one paragraph, then a line for each main section, then the links most worth following.',
      ),
  );
  server.registerPrompt(
    'explore',
    { description: 'Find out what an archive holds.', argsSchema: z.object({ zim_file_path: argument }) },
    ({ zim_file_path }) =>
      steps(
        `Describe the archive ${quoted(zim_file_path)} to someone who has not seen it.`,
        'Call get_zim_metadata for its title, language, date and size.',
        'Call get_main_page and list_namespaces.',
        'Call browse_namespace on its articles for a sample.',
        'Say what it covers, how current it is, and three questions that it could answer.',
      ),
  );
}
