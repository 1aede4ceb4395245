import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from 'node:crypto';
import { link, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Injectable } from '@nestjs/common';
import { DomainError, Settings } from '@postil/server/platform';

const CIPHER = 'aes-256-gcm';

/** Seals other services' keys with a secret that is kept out of the database, and so out of its backups. */
@Injectable()
export class KeyVault {
  constructor(private readonly settings: Settings) {}

  /** `owner` is bound in, so that a sealed key is of no use in another row. */
  async seal(key: string, owner: string): Promise<string> {
    const nonce = randomBytes(12);
    const cipher = createCipheriv(CIPHER, await this.secret(), nonce).setAAD(Buffer.from(owner));
    const sealed = Buffer.concat([cipher.update(key), cipher.final()]);
    return ['v1', ...[nonce, cipher.getAuthTag(), sealed].map((part) => part.toString('base64url'))].join(
      '.',
    );
  }

  async open(stored: string, owner: string): Promise<string> {
    const [, nonce, tag, sealed] = stored.split('.').map((part) => Buffer.from(part, 'base64url'));
    const secret = await this.secret();
    try {
      const cipher = createDecipheriv(CIPHER, secret, nonce!).setAAD(Buffer.from(owner)).setAuthTag(tag!);
      return Buffer.concat([cipher.update(sealed!), cipher.final()]).toString();
    } catch {
      throw new DomainError(
        'conflict',
        'The stored key was encrypted on another server, so it must be entered again.',
      );
    }
  }

  private async secret(): Promise<Buffer> {
    const secret = this.settings.secretKey ?? (await this.secretFromFile());
    return Buffer.from(hkdfSync('sha256', secret, '', 'postil service keys', 32));
  }

  private async secretFromFile(): Promise<string> {
    const file = join(this.settings.dataDir, 'secret.key');
    const known = await readFile(file, 'utf8').catch(() => undefined);
    if (known) return known;
    const draft = `${file}.${randomBytes(4).toString('hex')}`;
    try {
      await mkdir(this.settings.dataDir, { recursive: true });
      await writeFile(draft, randomBytes(32).toString('hex'), { mode: 0o600, flush: true });
      // Unlike a rename, this never replaces a secret that another process has just made.
      await link(draft, file).catch(() => {});
      return await readFile(file, 'utf8');
    } catch {
      throw new DomainError('conflict', 'Keys cannot be stored until POSTIL_SECRET_KEY is set.');
    } finally {
      await rm(draft, { force: true }).catch(() => {});
    }
  }
}
