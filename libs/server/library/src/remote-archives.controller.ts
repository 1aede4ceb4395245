import { Body, Controller, Delete, Get, HttpCode, Param, Post } from '@nestjs/common';
import { ArchiveSummary, RemoteArchive, RemoteLink } from '@postil/api-schema';
import { Allow, AuditLog, Caller, DomainError, type Identity, Returns } from '@postil/server/platform';
import { type ArchiveDescription, describeArchive, ZimError } from '@postil/zim';
import { isUrl, openArchive } from '@postil/zim/node';
import { LibraryService } from './library.service';
import { listRemoteLinks, removeRemoteLink, writeRemoteLink } from './remote-links';

async function describeRemote(url: string): Promise<ArchiveDescription> {
  try {
    const archive = await openArchive(url, { attempts: 2, stallMs: 10_000 });
    return await describeArchive(archive).finally(() => archive.close());
  } catch (error) {
    throw error instanceof ZimError ? new DomainError('invalid', `${error.message}.`) : error;
  }
}

/** Archives that are in the library but stay on another server, and are read from there in parts. */
@Controller('api/zim/remote')
export class RemoteArchivesController {
  constructor(
    private readonly library: LibraryService,
    private readonly audit: AuditLog,
  ) {}

  @Get()
  @Allow('admin')
  @Returns(RemoteLink.array())
  list(): Promise<RemoteLink[]> {
    return listRemoteLinks(this.library.folder);
  }

  @Post()
  @Allow('admin')
  @Returns(ArchiveSummary, 201)
  async add(
    @Caller() caller: Identity,
    @Body({ schema: RemoteArchive }) body: RemoteArchive,
  ): Promise<ArchiveSummary> {
    const url = URL.parse(body.url.trim())?.href ?? '';
    if (!isUrl(url)) throw new DomainError('invalid', 'The address must start with http:// or https://.');
    const { name } = await describeRemote(url);
    const namesake = await this.library.find(name);
    if (namesake?.summary.name === name && namesake.location !== url) {
      throw new DomainError('conflict', `The library already has an archive named ${name}.`);
    }
    await writeRemoteLink(this.library.folder, name, url);
    await this.library.rescan();
    await this.audit.record(caller, 'archive.add', name);
    return (await this.library.get(name)).summary;
  }

  @Delete(':name')
  @HttpCode(204)
  @Allow('admin')
  async remove(@Caller() caller: Identity, @Param('name') name: string): Promise<void> {
    if (!(await removeRemoteLink(this.library.folder, name))) {
      throw new DomainError('not-found', 'No archive of this name was added by its address.');
    }
    await this.library.rescan();
    await this.audit.record(caller, 'archive.remove', name);
  }
}
