import { concatBytes } from '../bytes';
import type { DecodeZstd } from './zstd-decoder';

/** The smallest to download. */
export async function loadDecoder(): Promise<DecodeZstd> {
  const decoder = new (await import('zstddec')).ZSTDDecoder();
  await decoder.init();
  return (pieces, room) => {
    const unpacked = decoder.decode(concatBytes(pieces), room);
    return unpacked.length > 0 && unpacked.length <= room ? unpacked : undefined;
  };
}
