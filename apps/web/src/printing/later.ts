// What no first screen needs.
import './later.css';

export { PrintDialog } from './PrintDialog';
export { copyForMenu } from './print-pages';
