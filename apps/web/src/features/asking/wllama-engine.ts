import { Channel, SLOWEST_TOKENS_PER_SECOND, Stopwatch } from '@postil/models';
import type { Generation, Piece } from '@postil/retrieval';
import { ApiClient, readBody } from '@postil/sync-client';
import { type CacheManager, Wllama } from '@wllama/wllama';
import wasmUrl from '@wllama/wllama/esm/wasm/wllama.wasm?url';
import type { DeviceModel } from '../../data/device/stored-models';
import { modelBlob, saveModel } from './model-files';

const CONTEXT_TOKENS = 4096;
const TIME_LIMIT_MS = 300_000;
/** A phone needs its memory back. */
const IDLE_MS = 120_000;

let loaded: { id: string; runtime: Wllama; ready: Promise<void> } | undefined;
let idle: ReturnType<typeof setTimeout> | undefined;

/** Into the service worker's cache, or on plain HTTP the browser's, so that a first question needs no server. */
export async function fetchRuntime(signal: AbortSignal): Promise<void> {
  await readBody(await new ApiClient('').fetch(wasmUrl, { signal }));
}

function unload(): void {
  if (!loaded) return;
  const { runtime, ready } = loaded;
  loaded = undefined;
  const exit = (): Promise<void> => runtime.exit().catch(() => undefined);
  void exit();
  // That does nothing until wllama has made its worker, which would then keep the model for ever.
  void ready.then(exit, exit);
}

function load(model: DeviceModel): NonNullable<typeof loaded> {
  if (loaded?.id === model.id) return loaded;
  unload();
  // Its own cache needs storage that plain HTTP lacks, and is never used: the model is handed over as a blob.
  const runtime = new Wllama(
    { default: wasmUrl },
    { suppressNativeLog: true, cacheManager: {} as CacheManager },
  );
  // Or it would fetch another build from a CDN.
  runtime.setCompat(null);
  const ready = modelBlob(model).then((blob) =>
    runtime.loadModel([blob], { n_ctx: CONTEXT_TOKENS, n_parallel: 1, n_gpu_layers: 0 }),
  );
  return (loaded = { id: model.id, runtime, ready });
}

/** llama.cpp in a worker of this page. A model that fails or crawls is noted as slow, so that the next answer steps down. */
export async function* generateOnDevice(
  model: DeviceModel,
  { messages, maxTokens, signal }: Generation,
): AsyncGenerator<Piece> {
  clearTimeout(idle);
  const pieces = new Channel<Piece>();
  const stopwatch = new Stopwatch();
  const timer = setTimeout(
    () => pieces.end(new Error('The model on this device took too long to answer.')),
    TIME_LIMIT_MS,
  );
  const abort = (): void => pieces.end(signal.reason);
  signal.addEventListener('abort', abort);
  const { runtime, ready } = load(model);
  const complete = (): Promise<void> =>
    runtime.createChatCompletion({
      ...{ messages, max_tokens: maxTokens, temperature: 0, abortSignal: signal },
      chat_template_kwargs: { enable_thinking: false },
      stream: true,
      onData({ choices: [choice] }) {
        stopwatch.tick();
        pieces.push(choice?.delta.content ?? '');
        if (choice?.finish_reason === 'length') pieces.push({ isCutShort: true });
      },
    });
  // A long prompt, as in a script that takes many tokens, says nothing of the model or the device.
  let isTooLong = false;
  ready.then(complete).then(
    () => pieces.end(),
    (cause: unknown) => {
      isTooLong = /context size/i.test(String(cause));
      pieces.end(
        isTooLong
          ? new Error('The question and its passages are too long for the model on this device.')
          : new Error('This device could not run the model.', { cause }),
      );
    },
  );
  let isWhole = false;
  try {
    yield* pieces;
    isWhole = true;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', abort);
    // Ending the worker is the only way to stop it in the middle of a prompt.
    if (isWhole || isTooLong) idle = setTimeout(unload, IDLE_MS);
    else unload();
    const tokensPerSecond = isWhole ? (stopwatch.tokensPerSecond ?? SLOWEST_TOKENS_PER_SECOND) : 0;
    if (!signal.aborted && !isTooLong) saveModel({ ...model, tokensPerSecond });
  }
}
