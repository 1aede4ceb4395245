import { once } from 'node:events';
import { isJSONRPCRequest, type JSONRPCMessage, type McpServer } from '@modelcontextprotocol/server';
import { serveStdio, StdioServerTransport } from '@modelcontextprotocol/server/stdio';
import { createMcpServer, type Mode, type Serving } from './create-server';
import { FolderLibrary } from './folder-library';
import { listenedTo, watchLibrary } from './watch-library';

/** The SDK's own closes when its input ends. A script that pipes requests in expects their answers first. */
class PatientTransport extends StdioServerTransport {
  private readonly unanswered = new Set<unknown>();
  private onAnswered?: () => void;
  private closing?: Promise<void>;

  constructor(
    private readonly subscriptions: Set<string>,
    private readonly closed: AbortController,
  ) {
    super();
  }

  override start(): Promise<void> {
    const hear = this.onmessage;
    this.onmessage = (message) => {
      const uris = listenedTo(message);
      // A listener is never answered. The SDK tells each one only of what it asked for.
      if (uris) for (const uri of uris) this.subscriptions.add(uri);
      else if (isJSONRPCRequest(message)) this.unanswered.add(message.id);
      else if ('method' in message && message.method === 'notifications/cancelled')
        this.settle(message.params?.requestId);
      hear?.(message);
    };
    return super.start();
  }

  override send(message: JSONRPCMessage): Promise<void> {
    return super.send(message).finally(() => 'id' in message && this.settle(message.id));
  }

  override close(): Promise<void> {
    return (this.closing ??= new Promise<void>((resolve) => {
      this.onAnswered = resolve;
      this.settle(undefined);
    })
      .then(() => super.close())
      .finally(() => this.closed.abort()));
  }

  private settle(id: unknown): void {
    this.unanswered.delete(id);
    if (this.unanswered.size === 0) this.onAnswered?.();
  }
}

/** Serves one client on standard input and output, until it leaves. */
export async function serveOnStdio(places: string[], mode: Mode, version: string): Promise<void> {
  const library = new FolderLibrary(places);
  const { archives, problems } = await library.list();
  if (archives.length === 0 && problems[0]) throw new Error(problems[0].reason);
  for (const { reason } of problems) console.error(reason);

  const subscriptions = new Set<string>();
  const explainOther = (error: unknown): string => (error instanceof Error ? error.message : String(error));
  const serving: Serving = { library, mode, version, transport: 'stdio', subscriptions, explainOther };
  const closed = new AbortController();
  const ended = once(closed.signal, 'abort');
  const changes = await watchLibrary(library, () => Promise.resolve([...subscriptions]), closed.signal);
  // The client's first messages choose the revision, and the last server made is the one that speaks it.
  let server: McpServer | undefined;
  serveStdio(() => (server = createMcpServer(serving)), {
    transport: new PatientTransport(subscriptions, closed),
  });
  if (mode === 'advanced')
    for await (const change of changes) if (server?.isConnected()) await server.server.notification(change);
  await ended;
}
