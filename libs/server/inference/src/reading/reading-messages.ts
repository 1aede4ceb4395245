import type { MessagePort } from 'node:worker_threads';
import type { Citation, NoSuchPlace, ParsedPage, Question } from '@postil/retrieval';
import type { ZimError } from '@postil/zim';

export type Task = { location: string; version: string } & (
  | { do: 'parse'; index: number }
  | { do: 'retrieve'; asked: Question; limit?: number; embeds: boolean; port: MessagePort }
);

export interface Results {
  parse: ParsedPage;
  retrieve: Citation[];
}

/** What only the main thread can find out. It is asked on the task's port. */
export type Wanted =
  { search: [words: string, limit: number] } | { embed: [question: string, passages: string[]] };

export type Outcome<Name extends keyof Results> =
  | { result: Results[Name] }
  | { noSuchPlace: ConstructorParameters<typeof NoSuchPlace> }
  | { zimError: ConstructorParameters<typeof ZimError> };
