// What no first screen needs.
import './later.css';

export { CommandPalette } from './CommandPalette';
export { KeysDialog } from './KeysDialog';
export { NeighboursDialog } from './NeighboursDialog';
