export { LinksApiModule } from './links.module';
