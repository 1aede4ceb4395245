export { type LocationSettings, type Pin, planLocation, type Planned } from './node/open-location';
export { type PackFiles, type PackSettings, packToFile } from './node/pack-to-file';
export { OutputError } from './errors';
export { workFolderOf } from './node/work-folder';
