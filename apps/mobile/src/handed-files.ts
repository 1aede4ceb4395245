import { Capacitor } from '@capacitor/core';
import { Filesystem } from '@capacitor/filesystem';
import { type HandedFile, PIECE_BYTES } from '@postil/app-shell';

export async function describeHanded(url: string): Promise<HandedFile> {
  const { name, size } = await Filesystem.stat({ path: url });
  return { url, name, size };
}

export const readHanded = (file: HandedFile, offset: number): AsyncIterable<Uint8Array> =>
  Capacitor.getPlatform() === 'ios' ? readByRange(file, offset) : readAsStream(file, offset);

/** Asked for a whole file, Capacitor's iOS server loads all of it into memory. */
async function* readByRange({ url, size }: HandedFile, offset: number): AsyncGenerator<Uint8Array> {
  for (let at = offset; at < size; at += PIECE_BYTES) {
    const headers = { Range: `bytes=${at}-${Math.min(size, at + PIECE_BYTES) - 1}` };
    yield new Uint8Array(await (await fetch(Capacitor.convertFileSrc(url), { headers })).arrayBuffer());
  }
}

/** Capacitor's Android server reads a range as a 32-bit number, which a large archive overflows. */
async function* readAsStream({ url, name }: HandedFile, offset: number): AsyncGenerator<Uint8Array> {
  const response = await fetch(Capacitor.convertFileSrc(url));
  if (!response.ok || !response.body) throw new Error(`${name} can no longer be read.`);
  const reader = response.body.getReader();
  try {
    for (let at = 0, { value } = await reader.read(); value; { value } = await reader.read()) {
      if (at + value.length > offset) yield value.subarray(Math.max(0, offset - at));
      at += value.length;
    }
  } finally {
    await reader.cancel();
  }
}

/** iOS hands over a copy, in the app's Inbox. Anything else is the user's own file. */
export async function releaseHanded({ url }: HandedFile): Promise<void> {
  if (Capacitor.getPlatform() === 'ios' && url.includes('/Documents/Inbox/')) {
    await Filesystem.deleteFile({ path: url }).catch(console.warn);
  }
}
