import { Controller, Get, Header, Param, Query } from '@nestjs/common';
import {
  IndexChanges,
  IndexChangesQuery,
  IndexCounts,
  IndexNotes,
  IndexNotesQuery,
} from '@postil/api-schema';
import { LayerAccess, refusal } from '@postil/server/layers';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { NoteIndex, type Viewer } from './note-index';

const JSON_TYPE = 'application/json; charset=utf-8';

/** What the app reads of other people's notes. */
@Controller('api/layers/:id/index')
export class NoteIndexController {
  constructor(
    private readonly index: NoteIndex,
    private readonly access: LayerAccess,
  ) {}

  @Get('changes')
  @Allow('layer:read')
  @Header('content-type', JSON_TYPE)
  @Returns(IndexChanges)
  async changes(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Query({ schema: IndexChangesQuery }) cursor: IndexChangesQuery,
  ): Promise<string> {
    return (await this.index.changes(layerId, await this.viewer(caller, layerId), cursor)).json;
  }

  @Get('notes')
  @Allow('layer:read')
  @Header('content-type', JSON_TYPE)
  @Returns(IndexNotes)
  async notes(
    @Caller() caller: Identity,
    @Param('id') layerId: string,
    @Query({ schema: IndexNotesQuery }) { page, author }: IndexNotesQuery,
  ): Promise<string> {
    return this.index.notes(layerId, await this.viewer(caller, layerId), {
      pages: [page ?? []].flat(),
      author,
    });
  }

  @Get('counts')
  @Allow('layer:read')
  @Header('content-type', JSON_TYPE)
  @Returns(IndexCounts)
  async counts(@Caller() caller: Identity, @Param('id') layerId: string): Promise<string> {
    return this.index.counts(layerId, await this.viewer(caller, layerId));
  }

  private async viewer({ id }: Identity, layerId: string): Promise<Viewer> {
    const role = await this.access.require(id, layerId, 'layer:read');
    return { userId: id, seesHidden: !refusal(role, 'layer:moderate') };
  }
}
