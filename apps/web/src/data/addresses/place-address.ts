import type { Target } from '@postil/annotations';
import { editionFor } from '../archives/catalog';
import { readerHref } from './reader-address';

/** A mark's id begins with its layer's key, and that group may have pinned an edition. */
export function hrefOfPlace({ work, path }: Target, mark: string): string {
  const edition = editionFor(work, { layerKey: mark.split('/')[0] });
  return readerHref({ archive: edition?.name ?? work, path, mark });
}
