import { Controller, Get, type INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { version } from '../installation';
import { Allow } from './access';

const PROBLEM = {
  type: 'object',
  required: ['type', 'title', 'status', 'detail'],
  properties: {
    type: { type: 'string' },
    title: { type: 'string' },
    status: { type: 'integer' },
    detail: { type: 'string' },
  },
};

/** The description of every route, worked out when first asked for. */
@Controller()
export class OpenApiController {
  private build?: () => OpenAPIObject;
  private document?: OpenAPIObject;

  describe(app: INestApplication, urlPrefix: string): void {
    const outline = new DocumentBuilder()
      .setTitle('Postil')
      .setVersion(version)
      .addServer(urlPrefix || '/')
      .addBearerAuth({ type: 'http', scheme: 'bearer', bearerFormat: 'opaque' })
      .addGlobalResponse({
        status: 'default',
        description: 'An RFC 9457 problem',
        content: { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } },
      })
      .build();
    outline.components = { ...outline.components, schemas: { Problem: PROBLEM } };
    this.build = () => SwaggerModule.createDocument(app, outline);
  }

  @Get('api/openapi.json')
  @Allow('anyone')
  read(): OpenAPIObject | undefined {
    return (this.document ??= this.build?.());
  }
}
