import { Module } from '@nestjs/common';
import { LibraryModule } from '@postil/server/library';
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
})
export class ClassesModule {}
