export { HandoutsApiModule, HandoutsModule } from './handouts.module';
export { restoreHandouts } from './restore-handouts';
