export { type LocationSettings, planLocation } from './node/open-location';
export { type PackFiles, type PackSettings, packToFile, workFolderOf } from './node/pack-to-file';
