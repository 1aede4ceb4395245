import { sourcesOnDisk, wrapToFile } from '@postil/documents/create/node';
import { formatSize } from '@postil/planner';
import { cannot } from '@postil/server/platform/system-error';

export interface CreateFlags {
  output: string;
  name?: string;
  title?: string;
}

const MOST_NAMED = 10;

export async function createArchive(places: string[], { output, name, title }: CreateFlags): Promise<void> {
  // This also keeps a slip of the hand from replacing one of the documents.
  if (!/\.zim$/i.test(output))
    throw new Error(`The name of the archive must end in .zim, and ${output} does not.`);
  if (name !== undefined && !/^[^\p{Cc}]{1,200}$/u.test(name.trim()))
    throw new Error('--name must be one line of 1 to 200 characters.');
  const wrapped = await wrapToFile(await sourcesOnDisk(places), output, { work: name, title }).catch(
    (error: unknown) => {
      throw error instanceof Error && 'syscall' in error ? cannot(`write ${output}`, error) : error;
    },
  );
  const { leftOut, documentCount, sizeBytes, work } = wrapped;
  for (const address of leftOut.slice(0, MOST_NAMED))
    console.error(
      `Left out ${JSON.stringify(address)}: it is not a picture, style or media file in its page's folder.`,
    );
  if (leftOut.length > MOST_NAMED) console.error(`Left out ${leftOut.length - MOST_NAMED} more.`);
  const documents = documentCount === 1 ? '1 document' : `${documentCount} documents`;
  console.log(`Wrote ${output}: ${documents}, ${formatSize(sizeBytes)}. Its work is ${work}.`);
}
