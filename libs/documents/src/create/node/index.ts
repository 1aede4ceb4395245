import { writeReplacing } from '@postil/system';
import type { Archive } from '@postil/zim';
import { FileSink } from '@postil/zim/node';
import { copyWrapped } from '../copy-wrapped';
import type { Sources } from '../sources';
import { wrap, type WrapOptions, type Wrapped } from '../wrap';

export { fileOnDisk, sourcesOnDisk } from './disk-sources';

/** A failure leaves whatever was at `output` as it was. */
export function wrapToFile(sources: Sources, output: string, options?: WrapOptions): Promise<Wrapped> {
  return writeReplacing(output, (draft) => {
    const sink = new FileSink(draft);
    return wrap(sources, sink, options).finally(() => sink.close());
  });
}

export function copyWrappedToFile(archive: Archive, output: string, work: string): Promise<void> {
  const sink = new FileSink(output);
  return copyWrapped(archive, sink, work).finally(() => sink.close());
}
