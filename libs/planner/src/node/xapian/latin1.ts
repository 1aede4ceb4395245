import type { Bytes } from '@postil/xapian/glass';

export const toBytes = (buffer: Buffer): Bytes => buffer.toString('latin1');
export const toBuffer = (bytes: Bytes): Buffer => Buffer.from(bytes, 'latin1');
