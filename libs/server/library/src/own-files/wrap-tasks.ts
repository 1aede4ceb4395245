import { type Stats, statSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { DocumentError } from '@postil/documents/core';
import {
  listedSources,
  notADocument,
  type Wrapped,
  type WrapOptions,
  zipSources,
} from '@postil/documents/create';
import { copyWrappedToFile, fileOnDisk, sourcesOnDisk, wrapToFile } from '@postil/documents/create/node';
import { fileKindOf } from '@postil/documents/file-kinds';
import { DomainError, serveTasks } from '@postil/heavy-work';
import { type ArchiveDescription, describeArchive } from '@postil/zim';
import { openArchive } from '@postil/zim/node';
import { signatureOfStats } from './file-signature';
import type { FoundDocument } from './find-documents';

/** What came of a document, for as long as the files in `signatures` stay as they are. */
export interface Outcome {
  signatures: Record<string, string>;
  /** The archive's UUID. */
  id?: string;
  /** A sentence. */
  problem?: string;
}

function statOf(file: string): Stats | undefined {
  try {
    return statSync(file);
  } catch {
    return undefined;
  }
}

/** Writes `STEM-UUID.zim`. */
async function wrapServed({ place, within }: FoundDocument, stem: string): Promise<Outcome> {
  const signatures: Outcome['signatures'] = {};
  // Before the file is read, so that a change made meanwhile is seen as one.
  const onLook = (file: string): void => void (signatures[file] ??= signatureOfStats(statOf(file)));
  onLook(place);
  try {
    const draft = `${stem}-draft-${process.pid}`;
    const { id } = await wrapToFile(await sourcesOnDisk([place], { within, onLook }), draft);
    await rename(draft, `${stem}-${id}.zim`);
    return { signatures, id };
  } catch (error) {
    if (error instanceof DocumentError) return { signatures, problem: error.message };
    throw error;
  }
}

/** Reads the one file at `path`, which is a document or a zip, and never any other on this machine. */
async function wrapUpload(
  path: string,
  name: string,
  output: string,
  options: WrapOptions,
): Promise<Wrapped & { summary: ArchiveDescription }> {
  try {
    const isZip = /\.zip$/i.test(name);
    if (!isZip && !fileKindOf(name)) throw notADocument(name);
    const file = (await fileOnDisk(path, name))!;
    const sources = isZip ? await zipSources(file, name, file.modifiedMs) : listedSources([file]);
    const wrapped = await wrapToFile(isZip ? sources : { ...sources, documents: [name] }, output, options);
    const archive = await openArchive(output);
    return { ...wrapped, summary: await describeArchive(archive).finally(() => archive.close()) };
  } catch (error) {
    if (!(error instanceof DocumentError)) throw error;
    throw new DomainError(error.fault === 'too-large' ? 'too-large' : 'invalid', error.message);
  }
}

/** The same documents as another work. */
async function copyAs(path: string, output: string, work: string): Promise<ArchiveDescription> {
  const source = await openArchive(path);
  await copyWrappedToFile(source, output, work).finally(() => source.close());
  const archive = await openArchive(output);
  return describeArchive(archive).finally(() => archive.close());
}

const tasks = { wrapServed, wrapUpload, copyAs };
export type WrapTasks = typeof tasks;
serveTasks(tasks);
