import { Controller, Get, type INestApplication } from '@nestjs/common';
import type { OpenAPIObject } from '@nestjs/swagger';
import { Allow } from './access';

/** The description of every route, worked out when first asked for. */
@Controller()
export class OpenApiController {
  private build?: () => Promise<OpenAPIObject>;
  private document?: Promise<OpenAPIObject>;

  describe(app: INestApplication, urlPrefix: string): void {
    this.build = async () => (await import('./openapi-document')).describeRoutes(app, urlPrefix);
  }

  @Get('api/openapi.json')
  @Allow('anyone')
  read(): Promise<OpenAPIObject> | undefined {
    return (this.document ??= this.build?.());
  }
}
