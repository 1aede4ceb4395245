import type { RoleDefinition } from '@postil/server/platform';
import { WorkerModule } from './worker.module';

export const worker: RoleDefinition = { module: WorkerModule };
