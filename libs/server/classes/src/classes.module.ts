import { Module } from '@nestjs/common';
import { PolicyGatekeeper } from '@postil/server/layers';
import { LibraryModule } from '@postil/server/library';
import { Database } from '@postil/server/platform';
import { requireInClass, requireMayCreate } from './class-access';
import { ClassChanges } from './class-changes';
import { ClassesController } from './classes.controller';
import { ClassesService } from './classes.service';
import { ClassMembersController } from './members.controller';
import { ClassMembersService } from './members.service';
import { RosterService } from './roster.service';
import { TeachersController } from './teachers.controller';
import { TeachersService } from './teachers.service';

@Module({
  imports: [LibraryModule],
  controllers: [ClassesController, ClassMembersController, TeachersController],
  providers: [ClassChanges, ClassesService, ClassMembersService, RosterService, TeachersService],
  exports: [ClassChanges],
})
export class ClassesModule {
  constructor(gatekeeper: PolicyGatekeeper, database: Database) {
    gatekeeper.register({
      'class:create': (caller) => requireMayCreate(database.prisma, caller),
      'class:read': (caller, id) => requireInClass(database.prisma, caller, id, 'class:read'),
      'class:manage': (caller, id) => requireInClass(database.prisma, caller, id, 'class:manage'),
      'class:teach': (caller, id) => requireInClass(database.prisma, caller, id, 'class:teach'),
    });
  }
}
