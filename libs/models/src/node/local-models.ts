import type { Generation, Piece } from '@postil/retrieval';
import { LRUCache } from 'lru-cache';
import { SLOWEST_TOKENS_PER_SECOND, Stopwatch, sustained } from '../machine-fit';
import { ModelError } from '../manifest';
import { addOnAdvice, hasAddOn } from './add-ons';
import { EngineProcess } from './engine-process';
import type { InstalledModel, ModelStore } from './model-store';

const PROBE = { messages: [{ role: 'user' as const, content: 'Count from one to twenty.' }], maxTokens: 16 };
const REMEMBERED_VECTORS = 5000;

/** The installed models at work on this machine, and the choice among them. */
export class LocalModels {
  private readonly chat: EngineProcess;
  private readonly embedding: EngineProcess;
  private readonly vectors = new LRUCache<string, Float32Array>({ max: REMEMBERED_VECTORS });

  constructor(private readonly store: ModelStore) {
    this.chat = new EngineProcess(store.enginesFolder);
    this.embedding = new EngineProcess(store.enginesFolder);
  }

  /**
   * Answers with the model that the user chose, or else the largest that the machine sustains.
   * One that proves too slow, or fails to load, is passed over from then on, until it is measured again.
   */
  async *generate(generation: Generation, limitMs: number, chosen?: string): AsyncGenerator<Piece> {
    if (!hasAddOn(this.store.enginesFolder, 'llama')) throw new ModelError(addOnAdvice('llama'));
    const installed = await this.store.list('chat');
    const override = installed.find(({ id }) => id === chosen);
    let failure = new ModelError('No installed model is small and fast enough for this machine.');
    for (const model of override ? [override] : sustained(installed, await this.store.machine(), true)) {
      if (!override && model.tokensPerSecond === undefined) {
        const speed = await this.measure(model, generation.signal, limitMs).catch((error: unknown) => {
          generation.signal.throwIfAborted();
          failure = error as ModelError;
          return 0;
        });
        if (speed < SLOWEST_TOKENS_PER_SECOND) continue;
      }
      yield { model: model.title };
      return yield* this.timed(model, generation, limitMs, new Stopwatch());
    }
    throw failure;
  }

  /** Tokens a second, on a short prompt. */
  async measure(model: InstalledModel, signal: AbortSignal, limitMs: number): Promise<number> {
    const stopwatch = new Stopwatch();
    const tokens = this.timed(model, { ...PROBE, signal }, limitMs, stopwatch);
    while (!(await tokens.next()).done);
    return stopwatch.tokensPerSecond ?? Infinity;
  }

  /** The question's vector, then each passage's. Undefined without an embedding model. */
  async embed(
    question: string,
    passages: string[],
    signal: AbortSignal,
  ): Promise<Float32Array[] | undefined> {
    const [model] = await this.store.list('embedding');
    if (!model || !hasAddOn(this.store.enginesFolder, 'llama')) return undefined;
    const all = model.id.startsWith('embeddinggemma')
      ? [`task: search result | query: ${question}`, ...passages.map((text) => `title: none | text: ${text}`)]
      : [question, ...passages];
    const keyOf = (text: string): string => `${model.version}\n${text}`;
    const texts = [...new Set(all)].filter((text) => !this.vectors.get(keyOf(text)));
    let at = 0;
    if (texts.length > 0) {
      for await (const vector of this.embedding.run({ do: 'embed', file: model.file, texts }, signal))
        this.vectors.set(keyOf(texts[at++]!), Float32Array.from(vector));
    }
    return all.map((text) => this.vectors.get(keyOf(text))!);
  }

  close(): void {
    this.chat.close();
    this.embedding.close();
  }

  private async *timed(
    model: InstalledModel,
    { messages, maxTokens, signal }: Generation,
    limitMs: number,
    stopwatch: Stopwatch,
  ): AsyncGenerator<Piece> {
    const late = new AbortController();
    const timer = setTimeout(
      () => late.abort(new ModelError(`${model.title} took too long to answer.`)),
      limitMs,
    );
    let hasBegun = false;
    try {
      const task = { do: 'generate', file: model.file, messages, maxTokens } as const;
      for await (const piece of this.chat.run(task, AbortSignal.any([signal, late.signal]))) {
        if (typeof piece === 'string') stopwatch.tick();
        hasBegun = true;
        yield piece;
      }
    } catch (error) {
      signal.throwIfAborted();
      // What it has said by the time limit is an answer, as at the limit of tokens.
      if (late.signal.aborted && stopwatch.tokensPerSecond) return yield { isCutShort: true };
      if (!hasBegun || late.signal.aborted) await this.store.recordSpeed(model, 0);
      throw error;
    } finally {
      clearTimeout(timer);
      const speed = stopwatch.tokensPerSecond;
      if (speed !== undefined) await this.store.recordSpeed(model, speed);
    }
  }
}
