export { ClassesModule } from './classes.module';
export { restoreClasses } from './restore-classes';
export { requireTeaching } from './class-access';
export { ClassChanges, lockClass } from './class-changes';
