// What Postil asks of the machine that it runs on: disks, files and the environment. For Node only.
export * from './disk';
export { replaceFile, writeReplacing } from './replace-file';
export * from './settings';
