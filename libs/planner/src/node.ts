export { type LocationSettings, type Pin, planLocation, type Planned } from './node/open-location';
export { type PackFiles, type PackSettings, packToFile, workFolderOf } from './node/pack-to-file';
export { OutputError } from './node/output-error';
