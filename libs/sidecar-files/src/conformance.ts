import { z } from 'zod';
import { utcDate } from './dates';

// What another tool wrote goes back into an export's standard fields only if it is sure to keep the
// W3C model's MUST rules. These checks are stricter than the rules; what fails them is exported aside.

export const CONTEXT = 'http://www.w3.org/ns/anno.jsonld';

const PART = String.raw`(?:[\w\-.~!$&'()*+,;=:@/?]|%[0-9a-f]{2})`;
const URI = new RegExp(String.raw`^[a-z][a-z0-9+.-]*:(?![?#])${PART}+(?:#${PART}*)?$`, 'i');
export const isUri = (value: unknown): value is string =>
  typeof value === 'string' && value.length < 10_000 && URI.test(value);

const oneOrMore = (schema: z.ZodType): z.ZodType => z.union([schema, z.array(schema).check(z.minLength(1))]);
const absent = z.optional(z.never());
const uri = z.string().check(z.refine(isUri));
const date = z.string().check(z.refine((value) => utcDate(value) === value));
const offset = z.int().check(z.nonnegative());

const lifecycle = {
  created: z.optional(date),
  modified: z.optional(date),
  generated: z.optional(date),
  rights: z.optional(oneOrMore(uri)),
  canonical: z.optional(uri),
  via: z.optional(oneOrMore(uri)),
};

const refinement: z.ZodType = z.lazy(() => z.union([selector, state]));

/**
 * What refines it is looked at only once the rest has fitted. A union tries every type, and each of them would
 * walk the whole chain: ten times the work for each level.
 */
const typed = (types: string[], shape: z.core.$ZodLooseShape): z.ZodType =>
  z.pipe(
    z.object({ type: z.enum(types), refinedBy: z.optional(z.unknown()), ...shape }),
    z.object({ type: z.string(), refinedBy: z.optional(refinement) }),
  );

const pointSelector = z.union([
  typed(['FragmentSelector', 'CssSelector', 'XPathSelector'], {
    value: z.string(),
    conformsTo: z.optional(uri),
  }),
  typed(['TextQuoteSelector'], {
    exact: z.string(),
    prefix: z.optional(z.string()),
    suffix: z.optional(z.string()),
  }),
  typed(['TextPositionSelector', 'DataPositionSelector'], { start: offset, end: offset }),
  typed(['SvgSelector'], { value: z.string(), id: absent }),
  typed(['SvgSelector'], { id: uri, value: absent }),
]);

const selector: z.ZodType = z.union([
  uri,
  pointSelector,
  typed(['RangeSelector'], { startSelector: pointSelector, endSelector: pointSelector }),
]);

const state: z.ZodType = z.union([
  uri,
  z.strictObject({ id: uri }),
  typed(['TimeState'], {
    sourceDate: date,
    sourceDateStart: absent,
    sourceDateEnd: absent,
    cached: z.optional(uri),
  }),
  typed(['HttpRequestState'], { value: z.string() }),
]);

const resource = (shape: z.core.$ZodLooseShape): z.ZodType =>
  z.object({
    ...lifecycle,
    ...Object.fromEntries(
      ['source', 'items', 'value', 'purpose', 'selector', 'state', 'styleClass', 'target'].map((key) => [
        key,
        absent,
      ]),
    ),
    type: z.optional(z.enum(['Dataset', 'Image', 'Video', 'Sound', 'Audio', 'Text', 'SpecificResource'])),
    textDirection: z.optional(z.enum(['ltr', 'rtl', 'auto'])),
    ...shape,
  });

const purpose = z.optional(oneOrMore(z.string()));
const external = resource({ id: uri });
const specific = z.union(
  [{ selector: oneOrMore(selector) }, { state: oneOrMore(state) }, { scope: oneOrMore(uri) }].map(
    (required) =>
      resource({
        source: z.union([uri, external]),
        purpose,
        selector: z.optional(oneOrMore(selector)),
        state: z.optional(oneOrMore(state)),
        ...required,
      }),
  ),
);
const textual = resource({
  type: z.optional(z.literal('TextualBody')),
  id: absent,
  value: z.string(),
  purpose,
});
const choiceOf = (item: z.ZodType): z.ZodType =>
  resource({ type: z.literal('Choice'), id: absent, items: z.array(item).check(z.minLength(1)) });
const place = z.union([uri, external, specific]);
const body = z.union([place, textual]);

const FIELDS = new Map<string, z.ZodType>(
  Object.entries({
    ...lifecycle,
    '@context': z.array(z.unknown()).check(z.refine((contexts) => contexts.includes(CONTEXT))),
    type: z.array(z.string()).check(z.refine((types) => types.includes('Annotation'))),
    creator: oneOrMore(z.union([uri, z.object({})])),
    target: oneOrMore(z.union([place, choiceOf(place)])),
    body: oneOrMore(z.union([body, choiceOf(body)])),
    generator: z.unknown(),
    audience: z.unknown(),
    motivation: z.unknown(),
    stylesheet: z.unknown(),
  }),
);

/** Whether a field may stand in an annotation: one of the model's with a sound value, or one with a prefix. */
export const conforms = (field: string, value: unknown): boolean =>
  FIELDS.get(field)?.safeParse(value).success ?? field.includes(':');
