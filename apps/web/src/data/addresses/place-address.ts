import type { Target } from '@postil/annotations';
import { editionFor } from '../archives/catalog';
import { readerHref } from './reader-address';

export const hrefOfPlace = (place: Target, mark: string): string =>
  readerHref({ archive: editionFor(place.work)?.name ?? place.work, path: place.path, mark });
