export { ImportDialog } from './FileDialogs';
export { NotebookScreen } from './NotebookScreen';
export { ScopedNotes } from './ScopedNotes';
