import type { Annotation, Provenance } from '@postil/annotations';
import type { Clip } from '../clips';

/** An annotation as a file gives it, before it has a key in a sidecar. */
export interface FileItem {
  /** As the file spells it, for reports. */
  id: string;
  /** Dates are empty when the file states none. */
  draft: Omit<Annotation, 'id' | 'replyTo'> & { imported: Provenance };
  /** The id of the annotation that it answers. */
  parent?: string;
  /** A reply for which the file gives no page. */
  isPlaceless: boolean;
  clip?: Clip;
  /** Written by Postil, so a missing field is missing on purpose. */
  isNative: boolean;
}

/** A note that was in the bin when a file was written without it. */
export interface BinnedItem {
  id: string;
  modified: string;
}

export interface SkippedItem {
  id: string;
  reason: string;
}
