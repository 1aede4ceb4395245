import { Controller, Delete, Get, HttpCode, Param, Put } from '@nestjs/common';
import { User } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { TeachersService } from './teachers.service';

@Controller('api/admin/teachers')
export class TeachersController {
  constructor(private readonly teachers: TeachersService) {}

  @Get()
  @Allow('admin')
  @Returns(User.array())
  list(): Promise<User[]> {
    return this.teachers.list();
  }

  @Put(':username')
  @Allow('admin')
  @HttpCode(204)
  appoint(@Caller() caller: Identity, @Param('username') username: string): Promise<void> {
    return this.teachers.appoint(caller, username);
  }

  @Delete(':username')
  @Allow('admin')
  @HttpCode(204)
  dismiss(@Caller() caller: Identity, @Param('username') username: string): Promise<void> {
    return this.teachers.dismiss(caller, username);
  }
}
