export { ClassesModule } from './classes.module';
export { ClassCopiers, type CopiedWork } from './copy/class-copiers';
export { restoreClasses } from './restore-classes';
export { ClassChanges, lockClass } from './class-changes';
