import { type Annotation, type AnnotationChange, Sidecar } from '@postil/annotations';
import { DomainError, serveTasks } from '@postil/heavy-work';
import { type FileItem, type JsonObject, readW3c, reasonOf } from '@postil/sidecar-files';
import { digestOf } from './note';

// The entry of a task process: loading a large sidecar would hold up every socket in the server's.

/**
 * `append` adds a paragraph to the note, unless the note has those words already. With `basedOn`, a digest of the
 * annotation, the edit is refused if a device has changed it since.
 */
export type Edit = { id: string; basedOn?: string } & ({ change: AnnotationChange } | { append: string });

const readNote = (updates: Uint8Array[], id: string): Annotation | undefined => Sidecar.load(updates).get(id);

function editNote(updates: Uint8Array[], edit: Edit): Uint8Array | undefined {
  const sidecar = Sidecar.load(updates);
  const before = sidecar.get(edit.id);
  if (!before) throw new DomainError('not-found', 'There is no such annotation.');
  if (edit.basedOn && edit.basedOn !== digestOf({ ...before, imported: undefined }))
    throw new DomainError('changed', 'This annotation has changed since you read it.');
  let update: Uint8Array | undefined;
  sidecar.doc.on('update', (made) => (update = made));
  if ('change' in edit) sidecar.change(edit.id, edit.change);
  else if (!before.note.includes(edit.append))
    sidecar.change(edit.id, { note: before.note ? `${before.note}\n\n${edit.append}` : edit.append });
  return update;
}

/** `parent` is its target, if that is another annotation. */
function readItem(item: JsonObject, work: string, names: string[], parent?: string): FileItem {
  try {
    return readW3c(item, work, (iri) => iri === parent, names);
  } catch (error) {
    throw new DomainError('invalid', `This annotation cannot be stored. ${reasonOf(error)}`);
  }
}

const tasks = { readNote, editNote, readItem };
export type EditTasks = typeof tasks;
serveTasks(tasks);
