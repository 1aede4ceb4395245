// The child process in which native engines run, so that a crash or a hang costs one answer and not the server.
import { createRequire } from 'node:module';
import { availableParallelism, constants, getPriority, setPriority } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AddOn } from './add-ons';
import type { FromHost, Pieces, Task, ToHost } from './engine-messages';
import type { LlamaModule, LlamaModel, WhisperModule } from './engine-types';

const CONTEXT_TOKENS = 4096;
const EMBEDDING_TOKENS = 512;

/** llama.cpp's threads spin while they wait for each other, so one that loses its core to the server stalls them all. */
const THREADS = Math.max(1, availableParallelism() - 1);

const send = (message: FromHost): void => void process.send!(message);
const emit = (piece: Pieces[keyof Pieces]): void => send({ piece });

function load<Module>(addOn: AddOn, name: string): Promise<Module> {
  const file = createRequire(join(process.argv[2]!, addOn, 'package.json')).resolve(name);
  return import(pathToFileURL(file).href) as Promise<Module>;
}

let loaded: { file: string; model: LlamaModel; library: LlamaModule } | undefined;
let llama: Awaited<ReturnType<LlamaModule['getLlama']>> | undefined;

/** One model at a time stays in memory. */
async function loadModel(file: string): Promise<NonNullable<typeof loaded>> {
  if (loaded?.file === file) return loaded;
  await loaded?.model.dispose();
  loaded = undefined;
  const library = await load<LlamaModule>('llama', 'node-llama-cpp');
  // Left to itself, it would download llama.cpp and compile it.
  const gpu = process.platform === 'darwin' ? 'auto' : false;
  llama ??= await library.getLlama({
    gpu,
    build: 'never',
    skipDownload: true,
    progressLogs: false,
    logLevel: 'error',
  });
  llama.maxThreads = Math.min(THREADS, llama.cpuMathCores);
  return (loaded = { file, library, model: await llama.loadModel({ modelPath: file }) });
}

async function generate(task: Task & { do: 'generate' }, signal: AbortSignal): Promise<void> {
  const { model, library } = await loadModel(task.file);
  const context = await model.createContext({
    contextSize: { max: CONTEXT_TOKENS },
    threads: llama!.maxThreads,
  });
  try {
    // Thinking aloud would use up the time limit before the answer began.
    const customWrapperSettings = { gemma4: { reasoning: false }, qwen: { thoughts: 'discourage' } };
    const chatWrapper = library.resolveChatWrapper(model, { customWrapperSettings, warningLogs: false });
    const history = task.messages.map(({ role, content }) =>
      role === 'assistant' ? { type: 'model', response: [content] } : { type: role, text: content },
    );
    const chat = new library.LlamaChat({ contextSequence: context.getSequence(), chatWrapper });
    const { metadata } = await chat.generateResponse([...history, { type: 'model', response: [] }], {
      maxTokens: task.maxTokens,
      signal,
      stopOnAbortSignal: true,
      budgets: { thoughtTokens: 0 },
      onTextChunk: emit,
    });
    if (metadata.stopReason === 'maxTokens') emit({ isCutShort: true });
  } finally {
    await context.dispose();
  }
}

async function embed({ file, texts }: Task & { do: 'embed' }, signal: AbortSignal): Promise<void> {
  const { model } = await loadModel(file);
  const contextSize = Math.min(EMBEDDING_TOKENS, model.trainContextSize);
  const context = await model.createEmbeddingContext({
    contextSize,
    batchSize: contextSize,
    threads: llama!.maxThreads,
  });
  try {
    for (const text of texts) {
      signal.throwIfAborted();
      emit([...(await context.getEmbeddingFor(model.tokenize(text).slice(0, contextSize - 4))).vector]);
    }
  } finally {
    await context.dispose();
  }
}

async function transcribe({ file, samples, language }: Task & { do: 'transcribe' }): Promise<void> {
  const { initWhisper } = (await load<{ default: WhisperModule }>('whisper', '@fugood/whisper.node')).default;
  const context = await initWhisper({ filePath: file, useGpu: false });
  try {
    const audio = new Uint8Array(samples).buffer;
    emit(
      (await context.transcribeData(audio, { language: language ?? 'auto', maxThreads: THREADS }).promise)
        .result,
    );
  } finally {
    await context.release();
  }
}

let running = new AbortController();

function perform(task: Task): Promise<void> {
  running = new AbortController();
  if (task.do === 'generate') return generate(task, running.signal);
  return task.do === 'embed' ? embed(task, running.signal) : transcribe(task);
}

// Reading and syncing come first on a machine that does everything.
setPriority(Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
// A plain exit would wait for native threads to finish their work.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.on('message', (message: ToHost) => {
  if (message.do === 'stop') return running.abort();
  perform(message).then(
    () => send({ ended: true }),
    (error: unknown) => send({ ended: true, error: error instanceof Error ? error.message : String(error) }),
  );
});
