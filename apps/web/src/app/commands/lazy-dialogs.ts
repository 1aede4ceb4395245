// What no first screen needs.
import './commands.css';

export { CommandPalette } from './CommandPalette';
export { KeysDialog } from './KeysDialog';
