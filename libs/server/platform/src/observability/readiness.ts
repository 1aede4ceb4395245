import { withDeadline } from '../deadline';

type Check = () => boolean | Promise<boolean>;

const CHECK_DEADLINE_MS = 2000;

/** What must hold before `/readyz` invites traffic. */
export class Readiness {
  private readonly checks = new Map<string, Check>();

  add(name: string, check: Check): void {
    this.checks.set(name, check);
  }

  /** The names of the checks that fail, throw or hang. */
  async failing(): Promise<string[]> {
    const results = await Promise.all(
      [...this.checks].map(async ([name, check]) => {
        const ready = await withDeadline(Promise.resolve().then(check), CHECK_DEADLINE_MS).catch(() => false);
        return ready ? [] : [name];
      }),
    );
    return results.flat();
  }
}
