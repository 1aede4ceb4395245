export { ClassesModule } from './classes.module';
export { restoreClasses } from './restore-classes';
export { ClassChanges, lockClass } from './class-changes';
