import { Body, Controller, Delete, Get, HttpCode, Param, Patch, Post, Put } from '@nestjs/common';
import {
  ClassCopy,
  ClassList,
  ClassName,
  GroupPlan,
  NewClass,
  NewReading,
  ReadingList,
  SchoolClass,
} from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { AssignmentsService } from './assignments/assignments.service';
import { ClassesService } from './classes.service';
import { CopiesService } from './copy/copies.service';
import { SmallGroupsService } from './small-groups.service';

@Controller('api/classes')
export class ClassesController {
  constructor(
    private readonly classes: ClassesService,
    private readonly assignments: AssignmentsService,
    private readonly copies: CopiesService,
    private readonly groups: SmallGroupsService,
  ) {}

  @Get()
  @Allow('user')
  @Returns(ClassList)
  list(@Caller() caller: Identity): Promise<ClassList> {
    return this.classes.list(caller);
  }

  @Post()
  @Allow('class:create')
  @Returns(SchoolClass, 201)
  create(@Caller() caller: Identity, @Body({ schema: NewClass }) body: NewClass): Promise<SchoolClass> {
    return this.classes.create(caller, body);
  }

  @Get(':id')
  @Allow('class:read')
  @Returns(SchoolClass)
  get(@Caller() caller: Identity, @Param('id') id: string): Promise<SchoolClass> {
    return this.classes.get(caller, id);
  }

  @Patch(':id')
  @Allow('class:manage')
  @Returns(SchoolClass)
  rename(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: ClassName }) body: ClassName,
  ): Promise<SchoolClass> {
    return this.classes.rename(caller, id, body.name);
  }

  @Delete(':id')
  @Allow('class:manage')
  @HttpCode(204)
  delete(@Caller() caller: Identity, @Param('id') id: string): Promise<void> {
    return this.classes.delete(caller, id);
  }

  @Put(':id/reading-list')
  @Allow('class:manage')
  @Returns(SchoolClass)
  async setReadings(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: ReadingList }) body: ReadingList,
  ): Promise<SchoolClass> {
    await this.assignments.setReadings(caller, id, body.readingList);
    return this.classes.get(caller, id);
  }

  @Post(':id/reading-list')
  @Allow('class:manage')
  @HttpCode(200)
  @Returns(SchoolClass)
  async addReading(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: NewReading }) body: NewReading,
  ): Promise<SchoolClass> {
    await this.assignments.setReadings(caller, id, [body], { append: true });
    return this.classes.get(caller, id);
  }

  @Post(':id/copy')
  @Allow('class:teach')
  @Returns(SchoolClass, 201)
  async copy(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: ClassCopy }) body: ClassCopy,
  ): Promise<SchoolClass> {
    return this.classes.get(caller, await this.copies.copy(caller, id, body));
  }

  @Put(':id/groups')
  @Allow('class:manage')
  @Returns(SchoolClass)
  async arrangeGroups(
    @Caller() caller: Identity,
    @Param('id') id: string,
    @Body({ schema: GroupPlan }) body: GroupPlan,
  ): Promise<SchoolClass> {
    await this.groups.arrange(caller, id, body);
    return this.classes.get(caller, id);
  }
}
