import type { RoleDefinition } from '@postil/server/platform';
import { GatewayModule } from './gateway.module';

export const gateway: RoleDefinition = { module: GatewayModule };
