import { STATUS_CODES } from 'node:http';
import {
  applyDecorators,
  type ArgumentsHost,
  type CanActivate,
  Catch,
  Controller,
  type ExceptionFilter,
  type ExecutionContext,
  Injectable,
  UseFilters,
  UseGuards,
} from '@nestjs/common';
import { ApiQuery, ApiTags } from '@nestjs/swagger';
import { DomainError, LibraryAccess, Log, ProblemFilter, statusOf } from '@postil/server/platform';
import type { FastifyReply } from 'fastify';
import { Links } from './links';
import { markup } from './markup';
import { sendPage } from './pages';

/** Someone who follows a dead link gets a page, and a program gets a problem. */
@Catch(DomainError)
class RefusalPage implements ExceptionFilter {
  constructor(
    private readonly links: Links,
    private readonly log: Log,
  ) {}

  catch(error: DomainError, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    if (reply.raw.headersSent || !reply.request.headers.accept?.includes('text/html'))
      return new ProblemFilter(this.log).catch(error, host);
    const status = statusOf(error);
    const title = STATUS_CODES[status]!;
    const [path, label] = status === 401 ? ['sign-in', 'Sign in'] : ['', 'Go to the library'];
    const body = markup`<h1>${title}</h1><p>${error.message}</p><p><a href="${this.links.root}/${path}">${label}</a></p>`;
    sendPage(reply.status(status), title, body);
  }
}

/** Kiwix's web apps read a server from their own origin. A browser sends no cookie on these terms. */
@Injectable()
class OpenToOtherOrigins implements CanActivate {
  constructor(private readonly access: LibraryAccess) {}

  canActivate(context: ExecutionContext): boolean {
    const reply = context.switchToHttp().getResponse<FastifyReply>();
    if (this.access.isOpen && !reply.hasHeader('access-control-allow-origin'))
      reply.header('access-control-allow-origin', '*');
    return true;
  }
}

export const KiwixController = (path = ''): ClassDecorator =>
  applyDecorators(Controller(path), ApiTags('Kiwix'), UseGuards(OpenToOtherOrigins), UseFilters(RefusalPage));

/** Documents the optional parameters that a handler reads through `Parameters`. */
export const QueryNames = (names: string[]): MethodDecorator =>
  applyDecorators(...names.map((name) => ApiQuery({ name, required: false, type: String })));
