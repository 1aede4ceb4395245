import type { Message } from '@postil/retrieval';
import type { Bus } from '@postil/server/platform';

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

type ToWorker<Task> = { task: Task } | { cancel: true };
type FromWorker<Piece> = { ready: true } | { piece: Piece } | { ended: number; error?: string };

/** One direction of a ticket's channel. */
interface Line<Sent> {
  say(message: Sent): void;
  /** Returns a function that stops listening. */
  listen(hear: (message: Sent) => void): () => void;
}

const lineOn = <Sent>(bus: Bus, name: string): Line<Sent> => ({
  say: (message) => bus.publish(name, Buffer.from(JSON.stringify(message))),
  listen: (hear) => bus.subscribe(name, (bytes) => hear(JSON.parse(bytes.toString()) as Sent)),
});

export const linesOf = <Task, Piece>(
  bus: Bus,
  { channel }: Ticket,
): { toWorker: Line<ToWorker<Task>>; fromWorker: Line<FromWorker<Piece>> } => ({
  toWorker: lineOn(bus, `inference/${channel}/in`),
  fromWorker: lineOn(bus, `inference/${channel}/out`),
});

/** A worker calls at this interval, both to be handed its task and to show that it lives. */
export const CALL_MS = 250;
