import { DomainError } from '@postil/server/platform';
import type { FastifyRequest } from 'fastify';

/** A query string as Kiwix's clients send it: they fill in OpenSearch templates, so an empty value is no value. */
export class Parameters {
  private readonly given: URLSearchParams;

  constructor({ url }: Pick<FastifyRequest, 'url'>) {
    this.given = new URLSearchParams(/\?(.*)/s.exec(url)?.[1]);
  }

  all(name: string): string[] {
    return this.given.getAll(name).filter((value) => value.trim() !== '');
  }

  text(name: string): string | undefined {
    return this.all(name)[0];
  }

  list(name: string, separator: string): string[] {
    return this.all(name)
      .flatMap((value) => value.split(separator).map((item) => item.trim()))
      .filter(Boolean);
  }

  integer(name: string, { least = 0, most = Infinity } = {}): number | undefined {
    const value = this.text(name)?.trim();
    if (value === undefined) return undefined;
    if (!/^-?\d{1,20}$/.test(value)) throw new DomainError('invalid', `"${name}" must be a whole number.`);
    if (Number(value) < least) throw new DomainError('invalid', `"${name}" must be at least ${least}.`);
    if (Number(value) > most) throw new DomainError('invalid', `"${name}" can be at most ${most}.`);
    return Number(value);
  }

  oneOf<Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name);
    if (value === undefined || choices.includes(value as Choice)) return value as Choice | undefined;
    throw new DomainError('invalid', `"${name}" must be one of ${choices.join(', ')}.`);
  }

  /** The query string, with its question mark, after some changes. */
  with(changes: Record<string, string | number> = {}): string {
    const changed = new URLSearchParams(this.given);
    for (const [name, value] of Object.entries(changes)) changed.set(name, String(value));
    return changed.size > 0 ? `?${changed}` : '';
  }
}
