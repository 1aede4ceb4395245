import type { Engine, Generation, Piece } from '@postil/retrieval';
import { ModelError } from '../manifest';
import { serverEvents } from '../server-events';
import { CLOUD_FAILURES, type Failures, SERVER_FAILURES } from './remote-failures';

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

/** A prompt that outgrows the model's context has no status of its own. It reads only the start of the refusal. */
async function isForLength({ status, body }: Response): Promise<boolean> {
  const reader = body?.getReader();
  const start = status === 400 ? await reader?.read() : undefined;
  await reader?.cancel();
  return status === 413 || /context[ _](size|length|window)/i.test(new TextDecoder().decode(start?.value));
}

async function* complete(
  { url, model, key }: RemoteModel,
  { messages, maxTokens, thinkingTokens = 0, signal }: Generation,
  failures: Failures,
): AsyncGenerator<Piece> {
  const response = await fetch(completionsUrl(url), {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...(key && { authorization: `Bearer ${key}` }) },
    body: JSON.stringify({ model, messages, max_tokens: maxTokens + thinkingTokens, stream: true }),
    // A redirect would take the question to a host that nobody chose.
    redirect: 'manual',
    signal,
  });
  if (!response.ok) {
    if (await isForLength(response)) throw new ModelError(failures.tooLong);
    // OpenRouter also sends 402 while many answers are under way on one key, and only then says when to retry.
    const status = response.status === 402 && response.headers.has('retry-after') ? 429 : response.status;
    // Its own words are left out, since some servers repeat the key in them.
    throw new ModelError(failures.byStatus[status] ?? failures.otherStatus(status));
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
      throw new ModelError(failures.byStatus[Number(error?.code)] ?? failures.failed);
    if (choice?.finish_reason === 'content_filter') throw new ModelError(failures.withheld);
    const text = (choice?.delta ?? choice?.message)?.content;
    if (typeof text === 'string') yield text;
    if (choice?.finish_reason === 'length') yield { isCutShort: true };
    isWhole ||= Boolean(choice?.finish_reason);
  }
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
      try {
        yield* complete(
          remote,
          { ...generation, signal: AbortSignal.any([generation.signal, late.signal]) },
          failures,
        );
      } catch (error) {
        if (error instanceof ModelError) throw error;
        if (late.signal.aborted) throw new ModelError(failures.byStatus[408]);
        throw new ModelError(error instanceof SyntaxError ? failures.garbled : failures.unreachable);
      } finally {
        clearTimeout(timer);
      }
    },
  };
}
