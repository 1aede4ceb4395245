import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { isJSONRPCRequest, type RequestId } from '@modelcontextprotocol/sdk/types.js';
import { createMcpServer, type Mode } from './create-server';
import { FolderLibrary } from './folder-library';
import { watchLibrary } from './watch-library';

/** Resolves once the input has ended and every request in it has its answer, as a script that pipes them in expects. */
function whenServed(transport: StdioServerTransport): Promise<void> {
  const unanswered = new Set<RequestId>();
  const [hear, send] = [transport.onmessage, transport.send.bind(transport)];
  return new Promise((resolve) => {
    const check = (): void => void (process.stdin.readableEnded && unanswered.size === 0 && resolve());
    transport.onmessage = (message) => {
      if (isJSONRPCRequest(message)) unanswered.add(message.id);
      else if ('method' in message && message.method === 'notifications/cancelled')
        unanswered.delete(message.params?.requestId as RequestId);
      hear?.(message);
    };
    transport.send = async (message) => {
      await send(message);
      if ('id' in message && message.id !== undefined) unanswered.delete(message.id);
      check();
    };
    process.stdin.once('end', check);
  });
}

/** Serves one client on standard input and output, until it leaves. */
export async function serveOnStdio(places: string[], mode: Mode, version: string): Promise<void> {
  const library = new FolderLibrary(places);
  const { archives, problems } = await library.list();
  if (archives.length === 0 && problems[0]) throw new Error(problems[0].reason);
  for (const { reason } of problems) console.error(reason);

  const subscriptions = new Set<string>();
  const explainOther = (error: unknown): string => (error instanceof Error ? error.message : String(error));
  const server = createMcpServer({ library, mode, version, transport: 'stdio', subscriptions, explainOther });
  const transport = new StdioServerTransport();
  const served = new AbortController();
  const changes = await watchLibrary(library, () => Promise.resolve([...subscriptions]), served.signal);
  await server.connect(transport);
  const serving = whenServed(transport).finally(() => served.abort());
  if (mode === 'advanced') for await (const change of changes) await server.server.notification(change);
  await serving;
}
