import { readFile } from 'node:fs/promises';
import { createSecureContext } from 'node:tls';
import { cannot } from '../system-error';

/** A certificate and its key, as PEM text. */
export interface Credentials {
  cert: string;
  key: string;
}

/** Reads the admin's own certificate and key, and checks that they make a pair. */
export async function readCredentials(files: { cert: string; key: string }): Promise<Credentials> {
  const read = (file: string): Promise<string> =>
    readFile(file, 'utf8').catch((error: unknown) => {
      throw cannot(`read ${file}`, error);
    });
  const credentials = { cert: await read(files.cert), key: await read(files.key) };
  try {
    if (!credentials.cert || !credentials.key) throw new Error('A file is empty.');
    createSecureContext(credentials);
  } catch (cause) {
    throw new Error(`${files.cert} and ${files.key} are not a PEM certificate and its unencrypted key.`, {
      cause,
    });
  }
  return credentials;
}
