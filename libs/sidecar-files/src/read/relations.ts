import { asList, asObject, type JsonObject } from '../json';
import { ItemError } from '../sidecar-file-error';
import { resourceOf } from '../write/w3c-parts';
import { iriOf, readTarget } from './read-target';

/** Recogito's relation has two other annotations as its targets. It becomes a link from the one's passage to the other's. */
export function relationAsLink(
  item: JsonObject,
  byId: Map<unknown, JsonObject>,
  workOf: (end: JsonObject) => string | undefined,
): { item: JsonObject; work?: string } | undefined {
  const targets = asList(item.target);
  const isNote = (target: unknown): boolean => {
    const iri = iriOf(target) ?? '';
    return asObject(target).selector === undefined && (iri.startsWith('#') || byId.has(iri));
  };
  if (targets.length < 2 || asList(item.motivation).includes('replying') || !targets.every(isNote))
    return undefined;
  const ends = targets.flatMap<JsonObject>((target) => byId.get(iriOf(target)) ?? []);
  const [from, to] = ends.filter(({ target }) => !asList(target).some(isNote));
  const farEnd = to && readTarget(to.target, workOf(to));
  if (targets.length > 2 || !from || !farEnd)
    throw new ItemError('It is a relation, but not between two passages in this file.');
  const link = { type: 'SpecificResource', purpose: 'linking', ...resourceOf(farEnd) };
  return { item: { ...item, target: from.target, body: [...asList(item.body), link] }, work: workOf(from) };
}
