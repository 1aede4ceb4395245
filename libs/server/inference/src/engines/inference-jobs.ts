import type { Message } from '@postil/retrieval';

export const GENERATION_QUEUE = 'inference';
export const EMBEDDING_QUEUE = 'embedding';

export interface Generate {
  messages: Message[];
  maxTokens: number;
  model?: string;
}

export interface Embed {
  question: string;
  passages: string[];
}

/**
 * A job holds only the name of a channel on the bus. The worker that takes it calls there and is handed the task,
 * so a question is never written to the queue's store, and one that nobody waits for is never run.
 */
export interface Ticket {
  channel: string;
}

export type ToWorker<Task> = { task: Task } | { cancel: true };
export type FromWorker<Piece> = { ready: true } | { piece: Piece } | { ended: number; error?: string };

export const toWorker = ({ channel }: Ticket): string => `inference/${channel}/in`;
export const fromWorker = ({ channel }: Ticket): string => `inference/${channel}/out`;

export const encode = (message: unknown): Buffer => Buffer.from(JSON.stringify(message));
export const decode = <Sent>(message: Buffer): Sent => JSON.parse(message.toString()) as Sent;

/** A worker calls at this interval, both to be handed its task and to show that it lives. */
export const CALL_MS = 250;
