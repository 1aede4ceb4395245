export { addressOf, type Note } from './note';
export { NoteLists } from './note-lists';
export { NotesApiModule, NotesModule } from './notes.module';
export { NotesService } from './notes.service';
export { StoredAnnotations } from './stored-annotations';
