export { addressOf, digestOf, type Note } from './note';
export { NoteLists } from './note-lists';
export { NoteReader, type Reading } from './note-reader';
export type { NoteRows, ReadLayer } from './note-rows';
export { NotesApiModule, NotesModule } from './notes.module';
export { NotesService } from './notes.service';
export { StoredAnnotations } from './stored-annotations';
export { representationOf } from './w3c/representation';
