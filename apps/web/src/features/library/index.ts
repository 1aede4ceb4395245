import { lazy } from 'react';

export { LibraryScreen } from './LibraryScreen';
export { OtherCopy } from './OtherCopy';
export { Resume } from './Resume';
export { StorageScreen } from './storage/StorageScreen';
export { TransferCard } from './TransferCard';

export const FilesNeeded = lazy(() => import('./FilesNeeded'));
export const LeftOut = lazy(() => import('./LeftOut'));
export const HandoutArriving = lazy(() => import('./HandoutArriving'));
