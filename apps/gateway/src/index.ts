import type { RoleDefinition } from '@postil/server/platform';
import { SyncAdapter } from '@postil/server/sync';
import { GatewayModule } from './gateway.module';

export const gateway: RoleDefinition = {
  module: GatewayModule,
  configure: (app) => app.useWebSocketAdapter(new SyncAdapter(app)),
};
