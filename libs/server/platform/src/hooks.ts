/** Lets a feature take part in the work of one that it imports, so that imports keep pointing one way. */
export class Hooks<Args extends unknown[], Result = unknown> {
  private readonly hooks: ((...args: Args) => Promise<Result>)[] = [];

  register(hook: (...args: Args) => Promise<Result>): void {
    this.hooks.push(hook);
  }

  /** One after another, since they may share a transaction. */
  async run(...args: Args): Promise<Result[]> {
    const results: Result[] = [];
    for (const hook of this.hooks) results.push(await hook(...args));
    return results;
  }
}
