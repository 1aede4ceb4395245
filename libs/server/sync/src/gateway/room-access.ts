import { noSuchLayer, refusal, writeRefusal, type LayerStandings } from '@postil/server/layers';
import { DomainError } from '@postil/server/platform';
import { COMMONS } from '@postil/sync-protocol';
import type { SyncServices } from './sync-services';

/** A gateway's copy of who may do what in one layer. It is read again before anyone is let in or refused. */
export class RoomAccess {
  private standings?: LayerStandings;
  /** Counts notices of a change, and how many of them the copy reflects. */
  private notices = 0;
  private noticesRead = 0;

  constructor(
    private readonly layerId: string,
    private readonly services: SyncServices,
    private readonly onChange: (before: LayerStandings, now: LayerStandings | undefined) => void,
  ) {}

  get revision(): number | undefined {
    return this.standings?.revision;
  }

  /** Writes wait until the copy is fresh. If this read fails, the next write or poll tries again. */
  invalidate(): void {
    this.notices++;
    this.refresh().catch(() => {});
  }

  /** Resolves after a read that began after this call. Reads end in the order in which they were asked for. */
  async refresh(): Promise<void> {
    const notices = this.notices;
    const now = await this.services.standings.read(this.layerId);
    const before = this.standings;
    this.standings = now;
    this.noticesRead = notices;
    if (before && before.revision !== now?.revision) this.onChange(before, now);
  }

  readRefusal(userId: string, sidecar: string): DomainError | undefined {
    if (!this.standings) return noSuchLayer();
    const refused = refusal(this.standings.roles.get(userId), 'layer:read');
    if (refused) return new DomainError('forbidden', refused);
    const { sidecars, removedSidecars } = this.standings;
    if (sidecar === COMMONS || sidecars.includes(sidecar) || removedSidecars.includes(sidecar))
      return undefined;
    return new DomainError('not-found', 'This group has no such member.');
  }

  moderates(userId: string): boolean {
    return !refusal(this.standings?.roles.get(userId), 'layer:moderate');
  }

  surelyAllowsWrite(userId: string, sidecar: string): boolean {
    const role = this.standings?.roles.get(userId);
    if (!role || this.notices !== this.noticesRead) return false;
    return !writeRefusal(userId, { role, removedSidecars: this.standings!.removedSidecars }, sidecar);
  }

  /** Why the user may not write this sidecar, as a sentence. Throws if they may not even read it. */
  async writeRefusal(userId: string, sidecar: string): Promise<string | undefined> {
    if (this.surelyAllowsWrite(userId, sidecar)) return undefined;
    return writeRefusal(userId, await this.services.access.standing(userId, this.layerId), sidecar);
  }
}
