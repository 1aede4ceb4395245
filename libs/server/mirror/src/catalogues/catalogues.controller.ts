import { Body, Controller, Delete, Get, HttpCode, Param, Post, Query } from '@nestjs/common';
import { Catalogue, CataloguePage, CatalogueQuery, NewCatalogue } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { CataloguesService } from './catalogues.service';

@Controller('api/admin/catalogues')
export class CataloguesController {
  constructor(private readonly catalogues: CataloguesService) {}

  @Get()
  @Allow('admin')
  @Returns(Catalogue.array())
  list(): Promise<Catalogue[]> {
    return this.catalogues.list();
  }

  @Post()
  @Allow('admin')
  @Returns(Catalogue, 201)
  add(@Caller() caller: Identity, @Body({ schema: NewCatalogue }) body: NewCatalogue): Promise<Catalogue> {
    return this.catalogues.add(caller, body);
  }

  @Delete(':id')
  @Allow('admin')
  @HttpCode(204)
  remove(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.catalogues.remove(caller, id);
  }

  @Get(':id/entries')
  @Allow('admin')
  @Returns(CataloguePage)
  browse(
    @Param('id') id: string,
    @Query({ schema: CatalogueQuery }) query: CatalogueQuery,
  ): Promise<CataloguePage> {
    return this.catalogues.browse(id, query);
  }
}
