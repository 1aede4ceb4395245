import type { INestApplication } from '@nestjs/common';
import { DocumentBuilder, SwaggerModule, type OpenAPIObject } from '@nestjs/swagger';
import { version } from '../installation';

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

export function describeRoutes(app: INestApplication, urlPrefix: string): OpenAPIObject {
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
  return SwaggerModule.createDocument(app, outline);
}
