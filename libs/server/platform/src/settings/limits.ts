import { parseSize } from '@postil/planner';
import { count, type Format, type SettingReader } from '@postil/system';
import { DEFAULT_SYNC_LIMITS } from '@postil/sync-protocol';

/** `ws` keeps its limit in a signed 32-bit integer, where 4.3 GB would come out as 5 MB. */
const MOST_MESSAGE_BYTES = 2 ** 31 - 1;

const size: Format<number> = {
  expected: 'a size such as 500MB or 1.5 GiB',
  parse(given) {
    try {
      return parseSize(given);
    } catch {
      return undefined;
    }
  },
};

/** docs/reference/limits.md lists these. */
export interface Limits {
  messageBytes: number;
  storageBytesPerUser: number;
  sidecarBytes: number;
  packBytesPerUser: number;
  handoutBytesPerUser: number;
  socketsPerUser: number;
  socketsPerGateway: number;
  messagesPerSecond: number;
  compactAfterSeconds: number;
  layersPerUser: number;
  membersPerLayer: number;
}

export function readLimits(read: SettingReader): Limits {
  return {
    messageBytes: Math.min(
      read('POSTIL_MAX_MESSAGE_SIZE', size) ?? DEFAULT_SYNC_LIMITS.messageBytes,
      MOST_MESSAGE_BYTES,
    ),
    storageBytesPerUser: read('POSTIL_MAX_STORAGE_PER_USER', size) ?? 1e9,
    sidecarBytes: read('POSTIL_MAX_SIDECAR_SIZE', size) ?? DEFAULT_SYNC_LIMITS.sidecarBytes,
    packBytesPerUser: read('POSTIL_MAX_PACKS_PER_USER', size) ?? 20e9,
    handoutBytesPerUser: read('POSTIL_MAX_HANDOUTS_PER_USER', size) ?? 500e6,
    socketsPerUser: read('POSTIL_MAX_SOCKETS_PER_USER', count) ?? 500,
    socketsPerGateway: read('POSTIL_MAX_SOCKETS', count) ?? 50_000,
    messagesPerSecond: read('POSTIL_MAX_MESSAGES_PER_SECOND', count) ?? 500,
    compactAfterSeconds: read('POSTIL_COMPACT_AFTER_SECONDS', count) ?? 30,
    layersPerUser: read('POSTIL_MAX_LAYERS_PER_USER', count) ?? 5000,
    membersPerLayer: read('POSTIL_MAX_MEMBERS_PER_LAYER', count) ?? 5000,
  };
}
