export { type LocationSettings, type Pin, planLocation, type Planned } from './node/open-location';
export { type PackFiles, type PackSettings, packToFile } from './node/pack-to-file';
export { OutputError } from './node/output-error';
export { diskOf } from '@postil/system';
export { workFolderOf } from './node/work-folder';
