import { writeReplacing } from '@postil/system';
import { FileSink } from '@postil/zim/node';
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
