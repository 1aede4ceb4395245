import { Module } from '@nestjs/common';
import { AnnotationsModule } from '@postil/server/annotations';
import { LibraryModule } from '@postil/server/library';
import { SidecarLogModule } from '@postil/server/sync';
import { EditPool } from './edit-pool';
import { NoteLists } from './note-lists';
import { NoteReader } from './note-reader';
import { NotesController } from './notes.controller';
import { NotesService } from './notes.service';
import { StoredAnnotations } from './stored-annotations';
import { AnnotationsController } from './w3c/annotations.controller';
import { W3cEdits } from './w3c/w3c-edits';

const shared = [EditPool, NoteLists, NoteReader, NotesService, StoredAnnotations];

/** Reading and writing single notes, for other features and in any role. */
@Module({ imports: [SidecarLogModule], providers: shared, exports: shared })
export class NotesModule {}

@Module({
  imports: [AnnotationsModule, LibraryModule, NotesModule],
  controllers: [AnnotationsController, NotesController],
  providers: [W3cEdits],
})
export class NotesApiModule {}
