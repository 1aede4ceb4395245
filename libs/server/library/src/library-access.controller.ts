import { Body, Controller, Get, Put } from '@nestjs/common';
import { LibraryAccessChange, LibraryAccessState } from '@postil/api-schema';
import { Allow, AuditLog, Caller, type Identity, LibraryAccess, Returns } from '@postil/server/platform';

@Controller('api/admin/library-access')
export class LibraryAccessController {
  constructor(
    private readonly access: LibraryAccess,
    private readonly audit: AuditLog,
  ) {}

  @Get()
  @Allow('admin')
  @Returns(LibraryAccessState)
  get(): LibraryAccessState {
    return { readers: this.access.isOpen ? 'anyone' : 'users', fixed: this.access.isFixed };
  }

  @Put()
  @Allow('admin')
  @Returns(LibraryAccessState)
  async set(
    @Caller() caller: Identity,
    @Body({ schema: LibraryAccessChange }) { readers }: LibraryAccessChange,
  ): Promise<LibraryAccessState> {
    await this.access.setOpen(readers === 'anyone');
    await this.audit.record(caller, readers === 'anyone' ? 'library.open' : 'library.close', '');
    return this.get();
  }
}
