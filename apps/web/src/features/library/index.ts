import { lazy } from 'react';

export { FilesNeeded } from './FilesNeeded';
export { LeftOut } from './LeftOut';
export { LibraryScreen } from './LibraryScreen';
export { OtherCopy } from './OtherCopy';
export { Resume } from './Resume';
export { StorageScreen } from './storage/StorageScreen';
export { TransferCard } from './TransferCard';

export const HandoutArriving = lazy(() => import('./HandoutArriving'));
