import { Body, Controller, Delete, Get, HttpCode, Param, Patch, Post } from '@nestjs/common';
import { Layer, LayerTitle, LayerWork, LeftLayer, NewLayer, RoleChange } from '@postil/api-schema';
import { Allow, Caller, Returns, type Identity } from '@postil/server/platform';
import { LayersService } from './layers.service';
import { MembersService } from './members.service';

@Controller('api/layers')
export class LayersController {
  constructor(
    private readonly layers: LayersService,
    private readonly members: MembersService,
  ) {}

  @Get()
  @Allow('user', { tokens: 'read' })
  @Returns(Layer.array())
  list(@Caller() caller: Identity): Promise<Layer[]> {
    return this.layers.list(caller.id);
  }

  @Get('left')
  @Allow('user', { tokens: 'read' })
  @Returns(LeftLayer.array())
  left(@Caller() caller: Identity): Promise<LeftLayer[]> {
    return this.layers.left(caller.id);
  }

  @Post()
  @Allow('user', { tokens: 'write' })
  @Returns(Layer, 201)
  create(@Caller() caller: Identity, @Body({ schema: NewLayer }) body: NewLayer): Promise<Layer> {
    return this.layers.createGroup(caller.id, body);
  }

  @Post('private')
  @Allow('user', { tokens: 'write' })
  @HttpCode(200)
  @Returns(Layer)
  privateLayer(@Caller() caller: Identity, @Body({ schema: LayerWork }) body: LayerWork): Promise<Layer> {
    return this.layers.privateLayer(caller.id, body.work);
  }

  @Get(':id')
  @Allow('layer:read')
  @Returns(Layer)
  get(@Caller() caller: Identity, @Param('id') id: string): Promise<Layer> {
    return this.layers.get(caller.id, id);
  }

  @Patch(':id')
  @Allow('layer:manage')
  @Returns(Layer)
  rename(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: LayerTitle }) body: LayerTitle,
  ): Promise<Layer> {
    return this.layers.rename(caller.id, id, body.title);
  }

  @Delete(':id')
  @Allow('layer:manage')
  @HttpCode(204)
  delete(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.layers.delete(caller.id, id);
  }

  @Patch(':id/members/:userId')
  @Allow('layer:moderate')
  @HttpCode(204)
  setRole(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Param('userId') userId: string,
    @Body({ schema: RoleChange }) body: RoleChange,
  ): Promise<void> {
    return this.members.setRole(caller.id, id, userId, body.role);
  }

  /** Any member may leave. Removing someone else takes a moderator. */
  @Delete(':id/members/:userId')
  @Allow('layer:read')
  @HttpCode(204)
  removeMember(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Param('userId') userId: string,
  ): Promise<void> {
    return this.members.remove(caller.id, id, userId);
  }
}
