import { Body, Controller, Delete, HttpCode, Param, Patch, Post, Put } from '@nestjs/common';
import { Assignment, AssignmentChange, DoneAgo, Feedback, NewAssignment, Progress } from '@postil/api-schema';
import { Allow, Caller, type Identity, Returns } from '@postil/server/platform';
import { AssignmentsService } from './assignments.service';
import { ProgressService } from './progress.service';

@Controller('api/classes/:id/assignments')
export class AssignmentsController {
  constructor(
    private readonly assignments: AssignmentsService,
    private readonly progress: ProgressService,
  ) {}

  @Post()
  @Allow('class:manage')
  @Returns(Assignment, 201)
  create(
    @Caller() caller: Identity,
    @Param('id') classId: string,
    @Body({ schema: NewAssignment }) body: NewAssignment,
  ): Promise<Assignment> {
    return this.assignments.create(caller, classId, body);
  }

  @Patch(':assignmentId')
  @Allow('class:manage')
  @Returns(Assignment)
  change(
    @Caller() caller: Identity,
    @Param('id') classId: string,
    @Param('assignmentId') id: string,
    @Body({ schema: AssignmentChange }) body: AssignmentChange,
  ): Promise<Assignment> {
    return this.assignments.change(caller, classId, id, body);
  }

  @Delete(':assignmentId')
  @Allow('class:manage')
  @HttpCode(204)
  delete(
    @Caller() caller: Identity,
    @Param('id') classId: string,
    @Param('assignmentId') id: string,
  ): Promise<void> {
    return this.assignments.delete(caller, classId, id);
  }

  @Put(':assignmentId/opened')
  @Allow('class:learn')
  @Returns(Progress)
  open(
    @Caller() caller: Identity,
    @Param('id') classId: string,
    @Param('assignmentId') assignmentId: string,
    @Body({ schema: DoneAgo }) body: DoneAgo,
  ): Promise<Progress> {
    return this.progress.open({ classId, assignmentId, userId: caller.id }, body.ageMs);
  }

  @Put(':assignmentId/hand-in')
  @Allow('class:learn')
  @Returns(Progress)
  handIn(
    @Caller() caller: Identity,
    @Param('id') classId: string,
    @Param('assignmentId') assignmentId: string,
    @Body({ schema: DoneAgo }) body: DoneAgo,
  ): Promise<Progress> {
    return this.progress.handIn({ classId, assignmentId, userId: caller.id }, body.ageMs);
  }

  @Delete(':assignmentId/hand-in')
  @Allow('class:learn')
  @Returns(Progress)
  takeBack(
    @Caller() caller: Identity,
    @Param('id') classId: string,
    @Param('assignmentId') assignmentId: string,
    @Body({ schema: DoneAgo }) body: DoneAgo,
  ): Promise<Progress> {
    return this.progress.takeBack({ classId, assignmentId, userId: caller.id }, body.ageMs);
  }

  @Put(':assignmentId/learners/:userId/feedback')
  @Allow('class:teach')
  @Returns(Progress)
  giveFeedback(
    @Caller() caller: Identity,
    @Param('id') classId: string,
    @Param('assignmentId') assignmentId: string,
    @Param('userId') userId: string,
    @Body({ schema: Feedback }) body: Feedback,
  ): Promise<Progress> {
    return this.progress.giveFeedback(caller, { classId, assignmentId, userId }, body);
  }
}
