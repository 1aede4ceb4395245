import type { Decoder } from 'lib0/decoding';
import { decodeAwarenessEntries } from './awareness';
import { MessageType } from './constants';
import { SyncStep, type Changes, type ClientMessage, type Message, type ServerMessage } from './messages';
import { MalformedMessageError, readBytes, readCount, readNumber, readText, readWhole } from './read';

/** What a client sent. Throws only `MalformedMessageError`. Byte fields are views of `frame`. */
export function decodeClientMessage(frame: Uint8Array): ClientMessage {
  const message = readWhole(frame, readMessage);
  if (message.type === 'changes') throw new MalformedMessageError('Only the server sends changes.');
  return message.type === 'notes' ? { type: 'followNotes', cursor: message.json } : message;
}

/** What the server sent. Throws only `MalformedMessageError`. Byte fields are views of `frame`. */
export function decodeServerMessage(frame: Uint8Array): ServerMessage {
  const message = readWhole(frame, readMessage);
  if ('cursor' in message && message.type !== 'changes')
    throw new MalformedMessageError('Only a client sends follow.');
  return message;
}

/** For `provider.messageHandlers[MessageType.changes]`, whose decoder has read the type already. */
export function readChanges(decoder: Decoder): Changes {
  const cursor = readText(decoder);
  const changes = Array.from({ length: readCount(decoder) }, () => ({
    sidecar: readText(decoder),
    update: readBytes(decoder),
  }));
  return { cursor, changes };
}

/** For `provider.messageHandlers[MessageType.flush]`: the number that was echoed. */
export const readFlush = (decoder: Decoder): number => readNumber(decoder);

function readMessage(decoder: Decoder): Message {
  const type = readNumber(decoder);
  switch (type) {
    case MessageType.sync:
      return readSync(decoder);
    case MessageType.awareness:
      return { type: 'awareness', entries: decodeAwarenessEntries(readBytes(decoder)) };
    case MessageType.queryAwareness:
      return { type: 'queryAwareness' };
    case MessageType.follow:
      return { type: 'follow', cursor: readText(decoder) };
    case MessageType.changes:
      return { type: 'changes', ...readChanges(decoder) };
    case MessageType.flush:
      return { type: 'flush', id: readFlush(decoder) };
    case MessageType.notes:
      return { type: 'notes', json: readText(decoder) };
    case MessageType.watch:
      return { type: 'watch' };
    default:
      throw new MalformedMessageError(`There is no message of type ${type}.`);
  }
}

function readSync(decoder: Decoder): Message {
  const step = readNumber(decoder);
  switch (step) {
    case SyncStep.step1:
      return { type: 'syncStep1', stateVector: readBytes(decoder) };
    case SyncStep.step2:
      return { type: 'syncStep2', update: readBytes(decoder) };
    case SyncStep.update:
      return { type: 'update', update: readBytes(decoder) };
    default:
      throw new MalformedMessageError(`There is no sync step ${step}.`);
  }
}
