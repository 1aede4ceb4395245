import type { RoleDefinition } from '@postil/server/platform';
import { ApiModule } from './api.module';

export const api: RoleDefinition = { module: ApiModule };
