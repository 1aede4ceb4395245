import type { Engine, Generation, Piece } from '@postil/retrieval';
import { ModelError } from '../manifest';
import { serverEvents } from '../server-events';
import { CLOUD_FAILURES, explainFailure, type Failures, SERVER_FAILURES } from './remote-failures';

export interface RemoteModel {
  /** The address under which `/chat/completions` lies. */
  url: string;
  model: string;
  key?: string;
}

/** Once it has begun a reply, OpenRouter gives the status that it would have had as `code`. */
interface Failure {
  code?: unknown;
}

interface Completion {
  choices?:
    | {
        delta?: { content?: unknown };
        message?: { content?: unknown };
        finish_reason?: unknown;
        error?: Failure;
      }[]
    | null;
  error?: Failure;
}

/** Takes an address as people copy it: bare, with `/v1`, or with the whole route. */
export function completionsUrl(address: string): string {
  const url = new URL(address);
  const path = url.pathname.replace(/\/+$/, '').replace(/\/chat\/completions$/, '');
  url.pathname = `${path || '/v1'}/chat/completions`;
  return url.href;
}

/** Only the start, which names the cause. */
async function startOf({ body }: Response): Promise<string> {
  const reader = body?.getReader();
  const start = await reader?.read().catch(() => undefined);
  await reader?.cancel().catch(() => {});
  return new TextDecoder().decode(start?.value);
}

const ask = (
  { url, model, key }: RemoteModel,
  { messages, maxTokens, thinkingTokens = 0, signal }: Generation,
): Promise<Response> =>
  fetch(completionsUrl(url), {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) },
    body: JSON.stringify({ model, messages, max_tokens: maxTokens + thinkingTokens, stream: true }),
    // A redirect would take the question to a host that nobody chose.
    redirect: 'manual',
    signal,
  });

async function* read(response: Response, failures: Failures): AsyncGenerator<Piece> {
  if (!response.ok) {
    // OpenRouter also sends 402 while many answers are under way on one key, and only then says when to retry.
    const status = response.status === 402 && response.headers.has('retry-after') ? 429 : response.status;
    throw new ModelError(
      explainFailure(failures, status, await startOf(response)) ?? failures.otherStatus(status),
    );
  }
  const isStream = response.headers.get('content-type')?.includes('event-stream');
  let isWhole = !isStream;
  for await (const data of isStream ? serverEvents(response) : [await response.text()]) {
    if (data === '[DONE]') return;
    if (isStream && !data) continue;
    const completion = JSON.parse(data) as Completion | null;
    const choice = completion?.choices?.[0];
    const error = completion?.error ?? choice?.error;
    if (error || choice?.finish_reason === 'error')
      throw new ModelError(
        explainFailure(failures, Number(error?.code), JSON.stringify(error ?? '')) ?? failures.failed,
      );
    if (choice?.finish_reason === 'content_filter') throw new ModelError(failures.withheld);
    const text = (choice?.delta ?? choice?.message)?.content;
    if (typeof text === 'string') yield text;
    if (choice?.finish_reason === 'length') yield { isCutShort: true };
    isWhole ||= Boolean(choice?.finish_reason);
  }
  // All that shows of a failure in Ollama, whose OpenAI route turns the error into an empty piece.
  if (!isWhole) throw new ModelError(failures.brokenOff);
}

/** A server that speaks OpenAI's chat protocol. Nothing is sent to it until `generate` is called. */
export function remoteEngine(
  engine: 'openai-compatible' | 'openrouter',
  remote: RemoteModel,
  limitMs: number,
): Engine {
  const failures = engine === 'openrouter' ? CLOUD_FAILURES : SERVER_FAILURES;
  return {
    engine,
    location: engine === 'openrouter' ? 'cloud' : 'server',
    model: remote.model,
    async *generate(generation) {
      const late = new AbortController();
      const timer = setTimeout(() => late.abort(), limitMs);
      let response: Response | undefined;
      try {
        response = await ask(remote, {
          ...generation,
          signal: AbortSignal.any([generation.signal, late.signal]),
        });
        yield* read(response, failures);
      } catch (error) {
        if (error instanceof ModelError) throw error;
        if (late.signal.aborted) throw new ModelError(failures.byStatus[408]);
        if (!response) throw new ModelError(failures.unreachable);
        throw new ModelError(error instanceof SyntaxError ? failures.garbled : failures.brokenOff);
      } finally {
        clearTimeout(timer);
      }
    },
  };
}
