import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Database } from '../database/database';
import { DomainError } from '@postil/heavy-work';
import { Bus } from '../messaging/bus';
import { Settings } from '../settings/settings';

const CHANNEL = 'library-access';
/** The bus is only the fast way, and a restore does not use it. */
const RECHECK_MS = 2000;

/** Whether people who are not signed in may read the library. Asked for every page, so it is held in memory. */
@Injectable()
export class LibraryAccess implements OnModuleInit {
  private stored = false;
  private changes = 0;
  private checkedAt = 0;
  private checking?: Promise<void>;

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly bus: Bus,
  ) {
    bus.subscribe(CHANNEL, (message) => {
      this.stored = message.toString() === 'open';
      this.changes++;
    });
  }

  onModuleInit(): Promise<void> {
    return this.load();
  }

  /** The environment has decided, and the admin area cannot change it. */
  get isFixed(): boolean {
    return this.settings.libraryAccess !== undefined;
  }

  /** While the database is away, the last answer stands. */
  get isOpen(): boolean {
    if (this.isFixed) return this.settings.libraryAccess === 'anyone';
    if (performance.now() - this.checkedAt > RECHECK_MS) {
      this.checking ??= this.load()
        .catch(() => {})
        .finally(() => (this.checking = undefined));
    }
    return this.stored;
  }

  async setOpen(libraryOpen: boolean): Promise<void> {
    if (this.isFixed)
      throw new DomainError('conflict', 'On this server, the setting POSTIL_LIBRARY_ACCESS decides this.');
    await this.database.prisma.instance.updateMany({ data: { libraryOpen } });
    this.bus.publish(CHANNEL, Buffer.from(libraryOpen ? 'open' : 'closed'));
  }

  private async load(): Promise<void> {
    const { changes } = this;
    this.checkedAt = performance.now();
    const { libraryOpen } = await this.database.prisma.instance.findFirstOrThrow();
    // An answer that was on its way during a change is older than it.
    if (changes === this.changes) this.stored = libraryOpen;
  }
}
