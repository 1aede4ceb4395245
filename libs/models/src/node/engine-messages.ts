import type { Message } from '@postil/retrieval';

export type Task =
  | { do: 'generate'; file: string; messages: Message[]; maxTokens: number }
  | { do: 'embed'; file: string; texts: string[] }
  /** The samples are 16-bit mono at 16 kHz. */
  | { do: 'transcribe'; file: string; samples: Uint8Array; language?: string };

export type ToHost = Task | { do: 'stop' };

export interface Pieces {
  /** A token's text, which is empty while a character is incomplete, or word that the tokens ran out. */
  generate: string | { isCutShort: true };
  embed: number[];
  transcribe: string;
}

export type FromHost = { piece: Pieces[keyof Pieces] } | { ended: true; error?: string };
