import { Global, Module } from '@nestjs/common';
import { AccountsModule } from '@postil/server/accounts';
import { Gatekeeper } from '@postil/server/platform';
import { InvitationsController } from './invitations.controller';
import { InvitationsService } from './invitations.service';
import { LayerAccess } from './layer-access';
import { LayerChanges } from './layer-changes';
import { LayersController } from './layers.controller';
import { LayersService } from './layers.service';
import { MembersService } from './members.service';
import { ModerationController } from './moderation.controller';
import { ModerationService } from './moderation.service';
import { PolicyGatekeeper } from './policy-gatekeeper';
import { SidecarErasers } from './sidecar-erasers';

const shared = [
  LayerAccess,
  LayerChanges,
  LayersService,
  ModerationService,
  SidecarErasers,
  PolicyGatekeeper,
  { provide: Gatekeeper, useExisting: PolicyGatekeeper },
];

/** Who may do what. Every role needs it. */
@Global()
@Module({ imports: [AccountsModule], providers: shared, exports: shared })
export class LayersModule {}

@Module({
  controllers: [LayersController, InvitationsController, ModerationController],
  providers: [InvitationsService, MembersService],
})
export class LayersApiModule {}
