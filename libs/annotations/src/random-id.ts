import { toBase64UrlEncoded } from 'lib0/buffer';

/** 96 random bits. `crypto.randomUUID` is missing on plain HTTP; `getRandomValues` is not. */
export const randomId = (): string => toBase64UrlEncoded(crypto.getRandomValues(new Uint8Array(12)));
