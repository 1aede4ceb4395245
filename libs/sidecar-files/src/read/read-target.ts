import type { Quote } from '@postil/anchoring';
import type { Area, Target } from '@postil/annotations';
import { timeInFragment } from '@postil/documents/core';
import { asList, asObject, firstText, hasType, isObject, type JsonObject } from '../json';
import { readSource } from './read-source';

/** The address of a resource in any of the model's forms; of its first item, if it has several. */
export function iriOf(resource: unknown): string | undefined {
  if (Array.isArray(resource)) return iriOf(resource[0]);
  if (!isObject(resource)) return firstText(resource);
  return iriOf(resource.source ?? resource.items ?? resource.id ?? resource['@id']);
}

const selectorsOf = (selectors: unknown): JsonObject[] =>
  asList(selectors)
    .filter(isObject)
    .flatMap((selector) => [selector, ...selectorsOf(selector.refinedBy), ...selectorsOf(selector.items)]);

function quoteIn(selectors: JsonObject[]): Quote | undefined {
  const found = selectors.find(
    (selector) => hasType(selector, 'TextQuoteSelector') && firstText(selector.exact),
  );
  const text = (value: unknown): string => (typeof value === 'string' ? value : '');
  return found && { exact: text(found.exact), prefix: text(found.prefix), suffix: text(found.suffix) };
}

function sectionIdIn(selectors: JsonObject[]): string | undefined {
  for (const selector of selectors) {
    const value = firstText(selector.value) ?? '';
    // Media fragments and XPointers name no section.
    if (hasType(selector, 'FragmentSelector') && /^(?!xpointer\()[^=]+$/.test(value)) return value;
    if (hasType(selector, 'CssSelector') && /^#[^\s.>:[]+$/.test(value)) return value.slice(1);
  }
  return undefined;
}

/** The parameters of every fragment selector, and of the address itself. */
const fragmentsIn = (selectors: JsonObject[], fragment = ''): string =>
  [
    ...selectors.flatMap((each) => (hasType(each, 'FragmentSelector') && firstText(each.value)) || []),
    fragment,
  ].join('&');

/** A PDF's page as RFC 3778 or Hypothesis names it, and a rectangle on it as a media fragment. */
function pdfPlaceIn(selectors: JsonObject[], fragments: string): Pick<Target, 'page' | 'pageLabel' | 'area'> {
  const parameters = new URLSearchParams(fragments);
  const { index, label } = selectors.find((selector) => hasType(selector, 'PageSelector')) ?? {};
  const page = typeof index === 'number' ? index + 1 : Number(parameters.get('page'));
  if (!Number.isSafeInteger(page) || page < 1) return {};
  const area = /^percent:(.+)/
    .exec(parameters.get('xywh') ?? '')?.[1]!
    .split(',')
    .map(Number);
  return {
    page,
    ...(typeof label === 'string' && label !== String(page) && { pageLabel: label }),
    ...(area?.length === 4 && area.every(Number.isFinite) && { area: area as Area }),
  };
}

/** The first page of an archive among a W3C target's resources, or else its first resource. */
export function readTarget(value: unknown, work: string | undefined, names?: string[]): Target | undefined {
  const resources = asList(value).flatMap((resource) => asList(asObject(resource).items ?? resource));
  const pages = resources.flatMap((resource) => {
    const iri = iriOf(resource);
    return iri === undefined ? [] : [{ resource, ...readSource(iri, work, names) }];
  });
  const page =
    pages.find((one) => one.work === work || names?.includes(one.work ?? '')) ??
    pages.find((one) => one.work) ??
    pages[0];
  if (!page) return undefined;

  const selectors = selectorsOf(asObject(page.resource).selector);
  const fragments = fragmentsIn(selectors, page.fragment);
  const time = timeInFragment(fragments);
  const target: Target = {
    work: page.work ?? work ?? '',
    path: page.path,
    ...pdfPlaceIn(selectors, fragments),
    ...(time && { time }),
  };
  const quote = quoteIn(selectors);
  const id = target.page || time ? undefined : (sectionIdIn(selectors) ?? page.fragment);
  if (id !== undefined && !quote?.prefix && !quote?.suffix)
    return { ...target, section: quote ? { id, text: quote.exact } : { id } };
  if (!quote) return target;
  const start = selectors.find((selector) => hasType(selector, 'TextPositionSelector'))?.start;
  // Other tools count from the start of a PDF, and Postil from that of the page.
  return typeof start === 'number' && !target.page
    ? { ...target, quote, position: start }
    : { ...target, quote };
}
