import { Body, Controller, Get, Put } from '@nestjs/common';
import { LibraryAccessChange, LibraryAccessState } from '@postil/api-schema';
import { Allow, LibraryAccess, Returns } from '@postil/server/platform';

@Controller('api/admin/library-access')
export class LibraryAccessController {
  constructor(private readonly access: LibraryAccess) {}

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
    @Body({ schema: LibraryAccessChange }) { readers }: LibraryAccessChange,
  ): Promise<LibraryAccessState> {
    await this.access.setOpen(readers === 'anyone');
    return this.get();
  }
}
