import { Controller, Get, Param, Query, Res } from '@nestjs/common';
import { AssignmentReport, ClassReport, LearnerNotes, ReportQuery } from '@postil/api-schema';
import { Allow, Returns } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { sendCsv } from '../send-csv';
import { ReportsService } from './reports.service';

@Controller('api/classes/:id')
export class ReportsController {
  constructor(private readonly reports: ReportsService) {}

  @Get('report')
  @Allow('class:teach')
  @Returns(ClassReport)
  async ofClass(
    @Param('id') classId: string,
    @Query({ schema: ReportQuery }) { format }: ReportQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<ClassReport | string> {
    return format === 'csv'
      ? sendCsv(reply, 'report', await this.reports.ofClassAsCsv(classId))
      : this.reports.ofClass(classId);
  }

  @Get('assignments/:assignmentId/report')
  @Allow('class:teach')
  @Returns(AssignmentReport)
  async ofAssignment(
    @Param('id') classId: string,
    @Param('assignmentId') id: string,
    @Query({ schema: ReportQuery }) { format }: ReportQuery,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<AssignmentReport | string> {
    return format === 'csv'
      ? sendCsv(reply, 'report', await this.reports.ofAssignmentAsCsv(classId, id))
      : this.reports.ofAssignment(classId, id);
  }

  @Get('assignments/:assignmentId/learners/:userId/notes')
  @Allow('class:teach')
  @Returns(LearnerNotes)
  notesOf(
    @Param('id') classId: string,
    @Param('assignmentId') id: string,
    @Param('userId') userId: string,
  ): Promise<LearnerNotes> {
    return this.reports.notesOf(classId, id, userId);
  }
}
