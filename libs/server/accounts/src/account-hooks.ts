import { Hooks, type AccessEvent, type Transaction } from '@postil/server/platform';

/** Each hook says whether a code admits a newcomer while registration is by invitation. */
export class Admissions extends Hooks<[code: string], boolean> {}

/** Each hook hands on what a leaving account is in charge of, or throws to keep the account. They run before any eraser. */
export class AccountHandovers extends Hooks<[tx: Transaction, userId: string], void> {}

/** Each hook runs in the transaction that deletes an account, and returns what to announce after it. */
export class AccountErasers extends Hooks<[tx: Transaction, userId: string], AccessEvent[]> {}
