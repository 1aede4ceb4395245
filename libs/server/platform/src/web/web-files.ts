import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import mime from 'mime';
import { compress, type Encoding } from '../http/compression';
import { installationRoot } from '../installation';
import { fingerprint } from '../secrets';
import { Settings } from '../settings/settings';

export const INDEX = 'index.html';

export class WebFile {
  readonly etag: string;
  readonly compressible: boolean;
  private readonly encoded = new Map<Encoding, Promise<Buffer>>();

  constructor(
    readonly type: string,
    readonly modified: number,
    private readonly bytes: Buffer,
  ) {
    this.etag = `W/"${fingerprint(bytes)}"`;
    this.compressible = /^text\/|json|xml|wasm/.test(type);
  }

  async content(encoding?: Encoding): Promise<Buffer> {
    if (!encoding) return this.bytes;
    const encoded = this.encoded.get(encoding) ?? compress(this.bytes, encoding);
    this.encoded.set(encoding, encoded);
    return encoded;
  }
}

/** The built web app. It is a few megabytes, so each file is read and compressed once and then kept. */
@Injectable()
export class WebFiles {
  private readonly files = new Map<string, WebFile>();

  constructor(private readonly settings: Settings) {}

  async find(name: string): Promise<WebFile | undefined> {
    // Plain names only, which leaves no way out of the folder and one spelling for each file.
    if (!name.split('/').every((segment) => /^[\w@-][\w.@-]*$/.test(segment))) return undefined;
    const path = join(installationRoot, 'dist', 'web', name);
    const stats = await stat(path).catch(() => undefined);
    if (!stats?.isFile()) return undefined;
    const known = this.files.get(name);
    if (known?.modified === stats.mtimeMs) return known;

    let bytes = await readFile(path);
    if (name === INDEX) {
      bytes = Buffer.from(
        bytes.toString().replace('<base href="/"', `<base href="${this.settings.urlPrefix}/"`),
      );
    }
    const type = mime.getType(name) ?? 'application/octet-stream';
    const file = new WebFile(
      type.startsWith('text/') ? `${type}; charset=utf-8` : type,
      stats.mtimeMs,
      bytes,
    );
    this.files.set(name, file);
    return file;
  }
}
