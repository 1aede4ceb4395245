import { Controller, Delete, HttpCode, Param, Put } from '@nestjs/common';
import { Allow, AuditLog, Caller, Database, type Identity } from '@postil/server/platform';
import { LibraryService } from './library.service';
import { notInLibrary } from './reader-library';

/** The choice is for a work, so that it holds for next month's edition. No handout is in the library, whatever its name. */
@Controller('api/admin/works/:work/scripts')
export class ScriptsController {
  constructor(
    private readonly library: LibraryService,
    private readonly database: Database,
    private readonly audit: AuditLog,
  ) {}

  /** Pages of this work open with their scripts on, until a reader turns them off. */
  @Put()
  @Allow('admin')
  @HttpCode(204)
  async turnOn(@Caller() caller: Identity, @Param('work') work: string): Promise<void> {
    if (!(await this.library.all()).some(({ summary }) => summary.work === work)) throw notInLibrary();
    const { count } = await this.database.prisma.scriptedWork.createMany({
      data: { work },
      skipDuplicates: true,
    });
    if (count > 0) await this.audit.record(caller, 'scripts.on', work);
    await this.library.rescan();
  }

  @Delete()
  @Allow('admin')
  @HttpCode(204)
  async turnOff(@Caller() caller: Identity, @Param('work') work: string): Promise<void> {
    const where = { work: { in: this.library.workNames.all(work) } };
    const { count } = await this.database.prisma.scriptedWork.deleteMany({ where });
    if (count > 0) await this.audit.record(caller, 'scripts.off', work);
    await this.library.rescan();
  }
}
