import { IntlMessageFormat } from 'intl-messageformat';
import { createElement, Fragment, type ReactNode } from 'react';
import { createStore } from '../lib/store';
import { type Catalogue, ENGLISH, type Language } from './languages';

export interface Speaking {
  language: Language;
  /** For `Intl`: the language with the reader's region. */
  locale: string;
  catalogue: Catalogue;
}

export const speaking = createStore<Speaking>({ language: ENGLISH, locale: 'en', catalogue: {} });

export const locale = (): string => speaking.get().locale;

/** Marks English text in a constant for translation. Pass it to `t` where it is shown. */
export const msg = <T extends string>(source: T): T => source;

type Value = string | number | Date | undefined;
type RichValue = ReactNode | Date | ((content: ReactNode) => ReactNode);

/** Translates English text in ICU message format. Call it when showing the text, never as a module loads. */
export function t(source: string, values?: Record<string, Value>): string {
  return String(format(source, values));
}

/** Like `t`, for text with elements in it: `<b>…</b>` calls the function `b`, and a value may be an element. */
export function rich(source: string, values: Record<string, RichValue>): ReactNode {
  const withTags = Object.entries(values).map(([name, value]) => [
    name,
    typeof value === 'function' ? (parts: ReactNode[]) => value(join(parts)) : value,
  ]);
  return join([format(source, Object.fromEntries(withTags))].flat() as ReactNode[]);
}

const join = (parts: ReactNode[]): ReactNode => createElement(Fragment, null, ...parts);

const parsed = new Map<string, IntlMessageFormat>();

function format(source: string, values?: Record<string, unknown>): unknown {
  const { catalogue, language, locale } = speaking.get();
  const translation = Object.hasOwn(catalogue, source) ? catalogue[source] : undefined;
  // "Text##hint" tells apart two meanings of the same English.
  const message = translation || source.replace(/##[\w ]+$/, '');
  if (!values) return message;
  // English that stands in for a missing translation keeps English plural rules.
  const rules = translation || language === ENGLISH ? locale : ENGLISH.code;
  const key = `${rules} ${message}`;
  const formatter = parsed.get(key) ?? new IntlMessageFormat(message, rules);
  parsed.set(key, formatter);
  return formatter.format((language.direction === 'rtl' ? isolated(values, message) : values) as never);
}

/** A Latin name or title in an Arabic sentence would otherwise drag the punctuation around it out of place. */
function isolated(values: Record<string, unknown>, message: string): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name,
      typeof value === 'string' && value && !message.includes(`{${name},`) ? `\u2068${value}\u2069` : value,
    ]),
  );
}
