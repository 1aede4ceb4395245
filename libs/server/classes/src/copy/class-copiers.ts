import { Hooks, type Identity } from '@postil/server/platform';

/** An archive that a class had to itself, and the copy that the new class has under another name. */
export interface CopiedWork {
  from: string;
  work: string;
  archiveId: string;
}

/** Each hook gives a new class what its feature keeps for the class that is copied. */
export class ClassCopiers extends Hooks<[teacher: Identity, fromId: string, toId: string], CopiedWork[]> {}
