import type { CallToolResult, McpServer } from '@modelcontextprotocol/server';
import { z } from 'zod';
import type { McpLibrary } from '../library';

export interface ToolContext {
  library: McpLibrary;
  transport: 'stdio' | 'http';
}

export interface Tool<Input extends z.ZodRawShape = z.ZodRawShape, Context = ToolContext> {
  name: string;
  description: string;
  input: Input;
  /** A client may ask its user before it lets a model change what is there. */
  writes?: 'adds' | 'changes';
  run(input: z.infer<z.ZodObject<Input>>, context: Context): Promise<string | object>;
}

/** Only there to infer `run`'s input from the schema. */
export const tool = <Input extends z.ZodRawShape, Context = ToolContext>(
  definition: Tool<Input, Context>,
): Tool<Input, Context> => definition;

export function register<Context>(
  server: McpServer,
  tools: Tool<z.ZodRawShape, Context>[],
  context: Context,
  explain: (error: unknown) => string,
): void {
  for (const { name, description, input, writes, run } of tools) {
    const annotations = {
      readOnlyHint: !writes,
      destructiveHint: writes === 'changes',
      openWorldHint: false,
    };
    server.registerTool(
      name,
      { description, inputSchema: z.object(input), annotations },
      async (given): Promise<CallToolResult> => {
        try {
          const result = await run(given, context);
          if (typeof result === 'string') return { content: [{ type: 'text', text: result }] };
          return {
            content: [{ type: 'text', text: JSON.stringify(result) }],
            structuredContent: { ...result },
          };
        } catch (error) {
          return { isError: true, content: [{ type: 'text', text: explain(error) }] };
        }
      },
    );
  }
}

// Parameters that many tools share.

export const zim_file_path = z
  .string()
  .max(4000)
  .optional()
  .describe('An archive: its path, file name, UUID or work. May be left out when there is only one.');
export const entry_path = z
  .string()
  .min(1)
  .max(2000)
  .describe("An entry's path. A title or a near miss works too.");
export const query = z.string().trim().min(1).max(2000);
export const offset = z.number().int().min(0).max(1e9).default(0);
export const limitOf = (usual: number, most: number): z.ZodDefault<z.ZodNumber> =>
  z.number().int().min(1).max(most).default(usual);

export function pageOf<Item>(items: Item[], start: number, limit: number): { page: Item[]; paging: object } {
  const page = items.slice(start, start + limit);
  return { page, paging: pagingOf(items.length, start, limit) };
}

export function pagingOf(total: number, offset: number, limit: number): object {
  const has_more = offset + limit < total;
  return { total, offset, limit, has_more, next_offset: has_more ? offset + limit : null };
}
