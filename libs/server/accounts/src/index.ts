export { AccountErasers, Admissions } from './account-hooks';
export { AccountsApiModule, AccountsModule } from './accounts.module';
export { Authenticator } from './authenticator';
export { FirstAdmin } from './first-admin';
export { setPassword } from './set-password';
export { SignedInGuard } from './token.strategy';
export { createUser, findUser, listAccounts } from './users';
export { keepSignIns } from './keep-sign-ins';
