const RATE = 8000;

/** A WAV file of a tone that swells and fades. */
export function tone(seconds: number) {
  const samples = Buffer.from(
    Array.from({ length: seconds * RATE }, (_, at) => 128 + 120 * Math.sin(at / 4) * Math.sin(at / 1500)),
  );
  const header = Buffer.alloc(44);
  header.write('RIFF....WAVEfmt ');
  header.writeUInt32LE(36 + samples.length, 4);
  [16, 0x10001, RATE, RATE, 0x80001].forEach((field, index) => header.writeUInt32LE(field, 16 + index * 4));
  header.write('data', 36);
  header.writeUInt32LE(samples.length, 40);
  return Buffer.concat([header, samples]);
}
