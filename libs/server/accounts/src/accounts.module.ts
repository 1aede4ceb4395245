import { Global, Module } from '@nestjs/common';
import { AccountErasers, AccountHandovers, Admissions } from './account-hooks';
import { AccountsController } from './accounts.controller';
import { AccountsService } from './accounts.service';
import { AuthController } from './auth.controller';
import { Authenticator } from './authenticator';
import { FirstAdmin } from './first-admin';
import { HistoryController } from './history/history.controller';
import { HistoryService } from './history/history.service';
import { PairingController } from './pairing.controller';
import { PairingService } from './pairing.service';
import { PasswordCheck } from './password-check';
import { PersonalTokensController } from './personal-tokens.controller';
import { PersonalTokensService } from './personal-tokens.service';
import { SessionCookie } from './session-cookie';
import { SignedInGuard, TokenStrategy } from './token.strategy';
import { TokensService } from './tokens.service';

const shared = [AccountErasers, AccountHandovers, Admissions, Authenticator, SignedInGuard];

/** Who is calling. Every role needs it. */
@Global()
@Module({ providers: [...shared, TokenStrategy], exports: shared })
export class AccountsModule {}

@Module({
  controllers: [
    AuthController,
    AccountsController,
    HistoryController,
    PairingController,
    PersonalTokensController,
  ],
  providers: [
    AccountsService,
    FirstAdmin,
    HistoryService,
    PairingService,
    PasswordCheck,
    PersonalTokensService,
    SessionCookie,
    TokensService,
  ],
  exports: [AccountsService],
})
export class AccountsApiModule {}
