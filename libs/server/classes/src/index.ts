export { ClassesModule } from './classes.module';
export { restoreClasses } from './restore-classes';
