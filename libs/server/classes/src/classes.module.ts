import { Module } from '@nestjs/common';
import { AnnotationsModule } from '@postil/server/annotations';
import { PolicyGatekeeper } from '@postil/server/layers';
import { LibraryModule } from '@postil/server/library';
import { Database } from '@postil/server/platform';
import { SidecarLogModule } from '@postil/server/sync';
import { AssignmentsController } from './assignments/assignments.controller';
import { AssignmentsService } from './assignments/assignments.service';
import { CountedNotes } from './assignments/counted-notes';
import { ProgressService } from './assignments/progress.service';
import { Readings } from './assignments/readings';
import { RenamedReadings } from './assignments/renamed-readings';
import { ReportsController } from './assignments/reports.controller';
import { ReportsService } from './assignments/reports.service';
import { requireInClass, requireMayCreate } from './class-access';
import { ClassChanges } from './class-changes';
import { ClassesController } from './classes.controller';
import { ClassesService } from './classes.service';
import { ClassCopiers } from './copy/class-copiers';
import { CopiesService } from './copy/copies.service';
import { TeachersNotes } from './copy/teachers-notes';
import { ClassMembersController } from './members.controller';
import { ClassMembersService } from './members.service';
import { RosterService } from './roster.service';
import { SmallGroupsService } from './small-groups.service';
import { TeachersController } from './teachers.controller';
import { TeachersService } from './teachers.service';

@Module({
  imports: [AnnotationsModule, LibraryModule, SidecarLogModule],
  controllers: [
    AssignmentsController,
    ReportsController,
    ClassesController,
    ClassMembersController,
    TeachersController,
  ],
  providers: [
    ClassCopiers,
    CopiesService,
    TeachersNotes,
    AssignmentsService,
    CountedNotes,
    ProgressService,
    Readings,
    RenamedReadings,
    ReportsService,
    SmallGroupsService,
    ClassChanges,
    ClassesService,
    ClassMembersService,
    RosterService,
    TeachersService,
  ],
  exports: [ClassChanges, ClassCopiers],
})
export class ClassesModule {
  constructor(gatekeeper: PolicyGatekeeper, database: Database) {
    gatekeeper.register({
      'class:create': (caller) => requireMayCreate(database.prisma, caller),
      'class:read': (caller, id) => requireInClass(database.prisma, caller, id, 'class:read'),
      'class:manage': (caller, id) => requireInClass(database.prisma, caller, id, 'class:manage'),
      'class:teach': (caller, id) => requireInClass(database.prisma, caller, id, 'class:teach'),
      'class:learn': (caller, id) => requireInClass(database.prisma, caller, id, 'class:learn'),
    });
  }
}
