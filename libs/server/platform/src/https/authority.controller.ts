import { Controller, Get, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { DomainError } from '@postil/heavy-work';
import { Allow } from '../http/access';
import { HttpsListener } from './https-listener';

@Controller('api/server')
export class AuthorityController {
  constructor(private readonly https: HttpsListener) {}

  @Get('authority.crt')
  @Allow('anyone')
  certificate(@Res() reply: FastifyReply): void {
    const { authority } = this.https;
    if (!authority)
      throw new DomainError('not-found', 'This server has no certificate authority of its own.');
    void reply.type('application/x-x509-ca-cert').send(authority.certificate.raw);
  }
}
