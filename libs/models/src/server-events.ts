import { createParser } from 'eventsource-parser';

/** The data of each server-sent event in a reply. Leaving the loop, or the signal, closes the connection. */
export async function* serverEvents(response: Response, signal?: AbortSignal): AsyncGenerator<string> {
  const reader = response.body!.getReader();
  const close = (): void => void reader.cancel().catch(() => {});
  const decoder = new TextDecoder();
  const ready: string[] = [];
  const parser = createParser({ onEvent: ({ data }) => void ready.push(data) });
  signal?.addEventListener('abort', close);
  try {
    for (;;) {
      signal?.throwIfAborted();
      const { done, value } = await reader.read();
      signal?.throwIfAborted();
      parser.feed(done ? '\n\n' : decoder.decode(value, { stream: true }));
      yield* ready.splice(0);
      if (done) return;
    }
  } finally {
    signal?.removeEventListener('abort', close);
    close();
  }
}
