import { Controller, Get, Query } from '@nestjs/common';
import { AuditPage, AuditQuery } from '@postil/api-schema';
import { Allow } from '../http/access';
import { Returns } from '../http/schemas';
import { AuditLog } from './audit-log';

@Controller('api/admin/audit')
export class AuditController {
  constructor(private readonly audit: AuditLog) {}

  @Get()
  @Allow('admin')
  @Returns(AuditPage)
  list(@Query({ schema: AuditQuery }) query: AuditQuery): Promise<AuditPage> {
    return this.audit.list(query);
  }
}
