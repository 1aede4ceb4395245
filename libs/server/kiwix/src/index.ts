export { KiwixModule } from './kiwix.module';
