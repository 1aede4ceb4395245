import * as encoding from 'lib0/encoding';
import { encodeAwarenessEntries } from './awareness';
import { MessageType } from './constants';
import { SyncStep, type Message } from './messages';

/** One WebSocket frame's bytes, for either direction. */
export function encodeMessage(message: Message): Uint8Array<ArrayBuffer> {
  return encoding.encode((encoder) => writeMessage(encoder, message));
}

function writeMessage(encoder: encoding.Encoder, message: Message): void {
  switch (message.type) {
    case 'syncStep1':
      return writeSync(encoder, SyncStep.step1, message.stateVector);
    case 'syncStep2':
      return writeSync(encoder, SyncStep.step2, message.update);
    case 'update':
      return writeSync(encoder, SyncStep.update, message.update);
  }
  encoding.writeVarUint(encoder, MessageType[message.type === 'followNotes' ? 'notes' : message.type]);
  switch (message.type) {
    case 'awareness':
      return encoding.writeVarUint8Array(encoder, encodeAwarenessEntries(message.entries));
    case 'notes':
      return encoding.writeVarString(encoder, message.json);
    case 'follow':
    case 'followNotes':
      return encoding.writeVarString(encoder, message.cursor);
    case 'flush':
      return encoding.writeVarUint(encoder, message.id);
    case 'changes':
      encoding.writeVarString(encoder, message.cursor);
      encoding.writeVarUint(encoder, message.changes.length);
      for (const { sidecar, update } of message.changes) {
        encoding.writeVarString(encoder, sidecar);
        encoding.writeVarUint8Array(encoder, update);
      }
  }
}

function writeSync(encoder: encoding.Encoder, step: number, bytes: Uint8Array): void {
  encoding.writeVarUint(encoder, MessageType.sync);
  encoding.writeVarUint(encoder, step);
  encoding.writeVarUint8Array(encoder, bytes);
}
