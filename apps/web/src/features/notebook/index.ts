export { ImportDialog } from './FileDialogs';
export { NotebookList } from './NotebookList';
export { NotebookScreen } from './NotebookScreen';
