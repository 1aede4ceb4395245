import type { Answers, FromFrame, ToFrame } from '../messages';
import { afterEachPage } from './page-lifetime';

type Question<Type extends keyof Answers> = Omit<Extract<FromFrame, { type: Type }>, 'id' | 'type'>;
export type Command = Exclude<ToFrame, { type: 'answer' }>;

const waiting = new Map<number, (value: never) => void>();
let nextQuestion = 0;
let port: MessagePort;
afterEachPage(() => waiting.clear());

/** Waits for the app to hand over its private channel. */
export function connect(onCommand: (command: Command) => void): void {
  addEventListener('message', function accept(event) {
    // The page that is on its way out can post to this one.
    const isFromApp = event.source === parent || event.source === parent.parent;
    if (!isFromApp || !event.ports[0]) return;
    removeEventListener('message', accept);
    listen(event.ports[0], onCommand);
  });
}

export function listen(channel: MessagePort, onCommand: (command: Command) => void): void {
  port = channel;
  port.onmessage = ({ data }: MessageEvent<ToFrame>) => {
    if (data.type !== 'answer') return onCommand(data);
    waiting.get(data.id)?.(data.value as never);
    waiting.delete(data.id);
  };
}

export const tell = (message: FromFrame): void => port.postMessage(message);

export function ask<Type extends keyof Answers>(
  type: Type,
  question: Question<Type>,
): Promise<Answers[Type]> {
  return new Promise((resolve) => {
    const id = nextQuestion++;
    waiting.set(id, resolve);
    port.postMessage({ ...question, type, id });
  });
}
