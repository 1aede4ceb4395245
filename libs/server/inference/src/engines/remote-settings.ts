import { Injectable } from '@nestjs/common';
import type {
  CloudConsent,
  InferenceSettings,
  InferenceSettingsChange,
  InferenceStatus,
} from '@postil/api-schema';
import type { RemoteModel } from '@postil/models/node';
import { Database, DomainError, type Prisma, Settings } from '@postil/server/platform';
import { KeyVault } from './key-vault';

const ROW = { id: 1 };
const NOT_ALLOWED = 'The admin has not allowed questions to go to the cloud.';

/** Which engines beyond this machine may be used, by whom and with what key. No key leaves here but to its service. */
@Injectable()
export class RemoteSettings {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly vault: KeyVault,
  ) {}

  async describe(): Promise<Pick<InferenceSettings, 'server' | 'cloud'>> {
    const row = await this.row();
    return {
      server: row?.serverUrl
        ? { url: row.serverUrl, model: row.serverModel!, hasKey: !!row.serverKey }
        : null,
      cloud: { allowed: row?.cloudAllowed ?? false, model: row?.cloudModel ?? null, hasKey: !!row?.cloudKey },
    };
  }

  async change({ server, cloud }: InferenceSettingsChange): Promise<void> {
    const before = await this.row();
    if (cloud?.allowed && !(cloud.model ?? before?.cloudModel))
      throw new DomainError('invalid', 'Name the model that the cloud should use.');
    // Or an admin could read a stored key by pointing it at a server of their own.
    const keepsKey =
      server && before?.serverUrl && new URL(before.serverUrl).origin === new URL(server.url).origin;
    const data = {
      ...(server !== undefined && {
        serverUrl: server?.url ?? null,
        serverModel: server?.model ?? null,
        serverKey: await this.sealed(keepsKey ? server.key : (server?.key ?? null), 'server'),
      }),
      ...(cloud && {
        cloudAllowed: cloud.allowed,
        cloudModel: cloud.model,
        cloudKey: await this.sealed(cloud.key, 'cloud'),
      }),
    };
    await this.database.prisma.inferenceSettings.upsert({ where: ROW, create: data, update: data });
  }

  /** The OpenAI-compatible server that the admin named. */
  async server(): Promise<RemoteModel | undefined> {
    const row = await this.row();
    if (!row?.serverUrl) return undefined;
    // Without its key the server refuses, which says what to do and still leaves the other engines.
    const key = row.serverKey
      ? await this.vault.open(row.serverKey, 'server').catch(() => undefined)
      : undefined;
    return { url: row.serverUrl, model: row.serverModel!, key };
  }

  async cloudStatus(userId: string): Promise<InferenceStatus['cloud']> {
    const [{ cloud }, consent] = await Promise.all([this.describe(), this.consentOf(userId)]);
    return {
      allowed: cloud.allowed,
      optedIn: !!consent,
      hasOwnKey: !!consent?.key,
      hasSharedKey: cloud.hasKey,
    };
  }

  async setConsent(userId: string, { optedIn, key }: CloudConsent): Promise<void> {
    const { cloudConsent } = this.database.prisma;
    if (!optedIn) return void (await cloudConsent.deleteMany({ where: { userId } }));
    if (!(await this.row())?.cloudAllowed) throw new DomainError('forbidden', NOT_ALLOWED);
    const data = { key: await this.sealed(key, userId) };
    await cloudConsent.upsert({ where: { userId }, create: { userId, ...data }, update: data });
  }

  /** The only way to the cloud's address and key. It refuses unless both the admin and this user have said yes. */
  async cloudFor(userId: string): Promise<RemoteModel> {
    const [row, consent] = await Promise.all([this.row(), this.consentOf(userId)]);
    if (!row?.cloudAllowed) throw new DomainError('forbidden', NOT_ALLOWED);
    if (!consent) throw new DomainError('forbidden', 'You have not opted in to the cloud.');
    const [sealed, owner] = consent.key ? [consent.key, userId] : [row.cloudKey, 'cloud'];
    if (!sealed)
      throw new DomainError('conflict', 'The cloud needs an OpenRouter key, from you or from the admin.');
    return {
      url: this.settings.openRouterUrl,
      model: row.cloudModel!,
      key: await this.vault.open(sealed, owner),
    };
  }

  private row(): Promise<Prisma.InferenceSettingsModel | null> {
    return this.database.prisma.inferenceSettings.findUnique({ where: ROW });
  }

  private consentOf(userId: string): Promise<Prisma.CloudConsentModel | null> {
    return this.database.prisma.cloudConsent.findUnique({ where: { userId } });
  }

  private async sealed(key: string | null | undefined, owner: string): Promise<string | null | undefined> {
    return key && this.vault.seal(key, owner);
  }
}
