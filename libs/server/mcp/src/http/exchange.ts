import {
  createMcpHandler,
  isLegacyRequest,
  type McpServer,
  WebStandardStreamableHTTPServerTransport,
} from '@modelcontextprotocol/server';
import type { Notification } from '../watch-library';

export interface Call {
  headers: Record<string, string>;
  body: unknown;
  /** Each ends a listener's stream. */
  signals: AbortSignal[];
}

export interface Answer {
  response: Response;
  /** Only the revisions before 2026-07-28 have sessions. */
  hasSession: boolean;
}

async function answerEarlier(server: McpServer, request: Request, parsedBody: unknown): Promise<Response> {
  // The SDK answers no cancelled call, yet holds back a batch's reply until it has every answer.
  server.server.removeNotificationHandler('notifications/cancelled');
  // The SDK's own way with these revisions would answer with a stream.
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    return await transport.handleRequest(request, { parsedBody });
  } finally {
    await server.close();
  }
}

/** Answers in the revision that the call is written in. A listener's answer is a stream, which lasts as `changes` do. */
export async function exchange(
  server: McpServer,
  { headers, body: parsedBody }: Call,
  changes: AsyncIterable<Notification> | undefined,
  onError: (error: unknown) => void,
): Promise<Answer> {
  const request = new Request('http://postil/mcp', { method: 'POST', headers });
  if (await isLegacyRequest(request, parsedBody))
    return { response: await answerEarlier(server, request, parsedBody), hasSession: true };

  const handler = createMcpHandler(() => server, { legacy: 'reject' });
  const response = await handler.fetch(request, { parsedBody });
  const tell = async (): Promise<void> => {
    for await (const { params } of changes ?? []) {
      if (params) handler.notify.resourceUpdated(params.uri);
      else handler.notify.resourcesChanged();
    }
  };
  void tell().catch(onError).finally(handler.close);
  return { response, hasSession: false };
}
