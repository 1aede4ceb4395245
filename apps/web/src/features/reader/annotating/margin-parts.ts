export { MarginList } from './MarginList';
export { NoteFilters } from './NoteFilters';
export { StuckStrip } from './StuckStrip';
