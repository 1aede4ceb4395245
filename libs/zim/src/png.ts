import { zlibSync } from 'fflate';
import { concatBytes, encodeText, viewOf } from './bytes';

type Colour = readonly [red: number, green: number, blue: number];

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

function chunk(type: string, data: Uint8Array): Uint8Array {
  const bytes = concatBytes([new Uint8Array(4), encodeText(type), data, new Uint8Array(4)]);
  viewOf(bytes).setUint32(0, data.length);
  viewOf(bytes).setInt32(bytes.length - 4, crc32(bytes.subarray(4, -4)));
  return bytes;
}

/** An archive's cover must be a PNG, and drawing one keeps binary files out of the source. */
export function drawPng(
  width: number,
  height: number,
  colourAt: (x: number, y: number) => Colour,
): Uint8Array {
  const rowBytes = 1 + width * 3;
  const rows = new Uint8Array(height * rowBytes);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) rows.set(colourAt(x, y), y * rowBytes + 1 + x * 3);
  }
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, 8, 2, 0, 0, 0);
  viewOf(header).setUint32(0, width);
  viewOf(header).setUint32(4, height);
  return concatBytes([
    Uint8Array.of(0x89, ...encodeText('PNG\r\n\x1a\n')),
    chunk('IHDR', header),
    chunk('IDAT', zlibSync(rows)),
    chunk('IEND', new Uint8Array()),
  ]);
}
