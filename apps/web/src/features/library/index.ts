import { lazy } from 'react';

export { ContinueReading } from './ContinueReading';
export { Library } from './Library';
export { OtherEdition } from './OtherEdition';
export { Resume } from './Resume';
export { StorageScreen } from './storage/StorageScreen';
export { TransferCard } from './TransferCard';

export const ChooseAgain = lazy(() => import('./ChooseAgain'));
export const FilesNeeded = lazy(() => import('./FilesNeeded'));
export const LeftOut = lazy(() => import('./LeftOut'));
export const HandoutArriving = lazy(() => import('./HandoutArriving'));
