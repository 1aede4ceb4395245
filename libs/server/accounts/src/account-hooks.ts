import { Hooks, type AccessEvent, type Transaction } from '@postil/server/platform';

/** Each hook says whether a code admits a newcomer while registration is by invitation. */
export class Admissions extends Hooks<[code: string], boolean> {}

/** Each hook runs in the transaction that deletes an account, and returns what to announce after it. */
export class AccountErasers extends Hooks<[tx: Transaction, userId: string], AccessEvent[]> {}
