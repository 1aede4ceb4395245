// What no first screen needs.
import './commands.css';

export { CommandPalette } from './CommandPalette';
export { KeysDialog } from './KeysDialog';
export { NeighboursDialog } from '../../features/reader/navigation/NeighboursDialog';
