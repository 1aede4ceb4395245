import { StandardSchemaValidationPipe } from '@nestjs/common';
import { ApiResponse } from '@nestjs/swagger';
import type { ZodType } from 'zod';
import { DomainError } from '@postil/heavy-work';

/** Documents a handler's reply. */
export function Returns(schema: ZodType, status = 200): MethodDecorator {
  return ApiResponse({ status, description: 'Success', standardSchema: schema });
}

/** Checks each `@Body({ schema })` and `@Query({ schema })`. A schema's own full sentence is shown as it is. */
export const validationPipe = new StandardSchemaValidationPipe({
  transform: true,
  exceptionFactory([issue]) {
    const message = issue?.message ?? '';
    if (message.endsWith('.')) return new DomainError('invalid', message);
    const field = issue?.path?.map((part) => String(typeof part === 'object' ? part.key : part)).join('.');
    const reason = message.replace(/^Invalid \w+: /, '');
    return new DomainError(
      'invalid',
      `${field ? `The field "${field}"` : 'The request'} is not valid: ${reason}.`,
    );
  },
});
