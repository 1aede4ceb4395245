// The parts of the add-ons that Postil uses. They are not installed when it is built, so neither are their own types.

interface Disposable {
  dispose(): Promise<void>;
}

export interface LlamaModel extends Disposable {
  trainContextSize: number;
  tokenize(text: string): number[];
  createContext(options: object): Promise<Disposable & { getSequence(): unknown }>;
  createEmbeddingContext(
    options: object,
  ): Promise<Disposable & { getEmbeddingFor(tokens: number[]): Promise<{ vector: readonly number[] }> }>;
}

export interface LlamaModule {
  getLlama(options: object): Promise<{
    maxThreads: number;
    cpuMathCores: number;
    loadModel(options: { modelPath: string }): Promise<LlamaModel>;
  }>;
  resolveChatWrapper(model: LlamaModel, options: object): unknown;
  LlamaChat: new (options: object) => {
    generateResponse(history: object[], options: object): Promise<{ metadata: { stopReason: string } }>;
  };
}

export interface WhisperModule {
  initWhisper(options: { filePath: string; useGpu: boolean }): Promise<{
    transcribeData(samples: ArrayBuffer, options: object): { promise: Promise<{ result: string }> };
    release(): Promise<void>;
  }>;
}
