import { asList, asObject, type JsonObject } from '../json';
import { ItemError } from '../sidecar-file-error';
import { resourceOf } from '../write/w3c-parts';
import type { NamesOf } from './read-source';
import { iriOf, readTarget } from './read-target';

/** Each link has a copy of both its ends, so many links to a huge one could fill the memory. */
const LARGEST_END = 5000;
const sizes = new WeakMap<JsonObject, number>();

function isSmall(end: JsonObject): boolean {
  if (!sizes.has(end)) sizes.set(end, JSON.stringify(end.target ?? '').length);
  return sizes.get(end)! <= LARGEST_END;
}

/** Recogito's relation has two other annotations as its targets. It becomes a link from the one's passage to the other's. */
export function relationAsLink(
  item: JsonObject,
  byId: Map<unknown, JsonObject>,
  workOf: (end: JsonObject) => string | undefined,
  namesOf: NamesOf,
): { item: JsonObject; work?: string } | undefined {
  const targets = asList(item.target);
  const isNote = (target: unknown): boolean => {
    const iri = iriOf(target) ?? '';
    return asObject(target).selector === undefined && (iri.startsWith('#') || byId.has(iri));
  };
  if (targets.length < 2 || asList(item.motivation).includes('replying') || !targets.every(isNote))
    return undefined;
  const ends = targets.flatMap<JsonObject>((target) => byId.get(iriOf(target)) ?? []);
  const [from, to] = ends.filter(isSmall).filter(({ target }) => !asList(target).some(isNote));
  const farEnd = to && readTarget(to.target, workOf(to), namesOf(workOf(to) ?? ''));
  if (targets.length > 2 || !from || !farEnd)
    throw new ItemError('It is a relation, but not between two short passages in this file.');
  const link = { type: 'SpecificResource', purpose: 'linking', ...resourceOf(farEnd) };
  return { item: { ...item, target: from.target, body: [...asList(item.body), link] }, work: workOf(from) };
}
