export { InboxApiModule } from './inbox.module';
