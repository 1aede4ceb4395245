// The child process in which native engines run, so that a crash or a hang costs one answer and not the server.
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { serveTasks, stopSignal } from '@postil/heavy-work';
import type { Message } from '@postil/retrieval';
import type { AddOn } from './add-ons';
import type { LlamaModule, LlamaModel, WhisperModule } from './engine-types';

export type Task =
  | { do: 'generate'; file: string; messages: Message[]; maxTokens: number }
  | { do: 'embed'; file: string; texts: string[] }
  /** The samples are 16-bit mono at 16 kHz. */
  | { do: 'transcribe'; file: string; samples: Uint8Array; language?: string };

export interface Pieces {
  /** A token's text, which is empty while a character is incomplete, or word that the tokens ran out. */
  generate: string | { isCutShort: true };
  embed: number[];
  transcribe: string;
}

type Emit = (piece: Pieces[keyof Pieces]) => void;

const CONTEXT_TOKENS = 4096;
const EMBEDDING_TOKENS = 512;

/** llama.cpp's threads spin while they wait for each other, so one that loses its core to the server stalls them all. */
const THREADS = Math.max(1, availableParallelism() - 1);

let enginesFolder: string;

function load<Module>(addOn: AddOn, name: string): Promise<Module> {
  const file = createRequire(join(enginesFolder, addOn, 'package.json')).resolve(name);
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

async function generate(task: Task & { do: 'generate' }, emit: Emit): Promise<void> {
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
      signal: stopSignal(),
      stopOnAbortSignal: true,
      budgets: { thoughtTokens: 0 },
      onTextChunk: emit,
    });
    if (metadata.stopReason === 'maxTokens') emit({ isCutShort: true });
  } finally {
    await context.dispose();
  }
}

async function embed({ file, texts }: Task & { do: 'embed' }, emit: Emit): Promise<void> {
  const { model } = await loadModel(file);
  const contextSize = Math.min(EMBEDDING_TOKENS, model.trainContextSize);
  const context = await model.createEmbeddingContext({
    contextSize,
    batchSize: contextSize,
    threads: llama!.maxThreads,
  });
  try {
    for (const text of texts) {
      stopSignal().throwIfAborted();
      emit([...(await context.getEmbeddingFor(model.tokenize(text).slice(0, contextSize - 4))).vector]);
    }
  } finally {
    await context.dispose();
  }
}

async function transcribe(
  { file, samples, language }: Task & { do: 'transcribe' },
  emit: Emit,
): Promise<void> {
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

function perform(folder: string, task: Task, emit: Emit): Promise<void> {
  enginesFolder = folder;
  if (task.do === 'generate') return generate(task, emit);
  return task.do === 'embed' ? embed(task, emit) : transcribe(task, emit);
}

const tasks = { perform };
export type EngineTasks = typeof tasks;
serveTasks(tasks);
