import { isIP } from 'node:net';
import { domainToASCII } from 'node:url';
import { listOf, text, type Format, type SettingReader } from '@postil/system';

export interface HttpsSettings {
  port: number;
  /** Without them, the server makes its own authority. */
  files?: { cert: string; key: string };
  /** What devices call the server, besides its own name and addresses. */
  names: string[];
}

const hostName: Format<string> = {
  expected: 'a name such as library.school.example, or an address',
  parse(given) {
    const name = isIP(given) ? given : domainToASCII(given);
    return isIP(name) || /^[a-z\d-]+(\.[a-z\d-]+)*$/.test(name) ? name : undefined;
  },
};

export function readHttps(read: SettingReader, port: number | undefined): HttpsSettings | undefined {
  const [cert, key] = [read('POSTIL_HTTPS_CERT', text), read('POSTIL_HTTPS_KEY', text)];
  if (!cert !== !key) throw new Error('Set both POSTIL_HTTPS_CERT and POSTIL_HTTPS_KEY, or neither.');
  if (port === undefined) {
    if (cert) throw new Error('POSTIL_HTTPS_CERT is of no use without --https-port or POSTIL_HTTPS_PORT.');
    return undefined;
  }
  const names = read('POSTIL_HTTPS_NAMES', listOf(hostName)) ?? [];
  return { port, names, files: cert && key ? { cert, key } : undefined };
}
