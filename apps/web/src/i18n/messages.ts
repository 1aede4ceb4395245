import type { Catalogue } from './languages';
import { speaking, t } from './translate';

const PLACEHOLDER = /\{\d\}/;
const LONGEST_MESSAGE = 600;
const patterns = new WeakMap<Catalogue, { source: string; pattern: RegExp }[]>();

function patternsOf(catalogue: Catalogue): { source: string; pattern: RegExp }[] {
  const escape = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const known =
    patterns.get(catalogue) ??
    Object.keys(catalogue)
      .filter((source) => PLACEHOLDER.test(source))
      // The most particular first.
      .sort((a, b) => b.length - a.length)
      .map((source) => ({
        source,
        pattern: new RegExp(`^${source.split(PLACEHOLDER).map(escape).join('(.+?)')}$`, 's'),
      }));
  patterns.set(catalogue, known);
  return known;
}

/**
 * Translates a finished English sentence from the server or a library, neither of which knows the reader's
 * language. A catalogue lists them as they are thrown, with `{0}` and `{1}` for the parts that vary.
 */
export function translateMessage(message: string): string {
  // An archive's errors come without their full stop.
  return translationOf(message) ?? translationOf(`${message}.`)?.replace(/\.$/, '') ?? message;
}

function translationOf(message: string): string | undefined {
  const { catalogue } = speaking.get();
  if (Object.hasOwn(catalogue, message)) return t(message);
  if (message.length > LONGEST_MESSAGE) return undefined;
  for (const { source, pattern } of patternsOf(catalogue)) {
    const parts = pattern.exec(message)?.slice(1);
    if (parts) return t(source, Object.fromEntries(parts.entries()));
  }
  return undefined;
}
