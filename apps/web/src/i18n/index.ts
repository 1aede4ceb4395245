export { locale, msg, rich, t } from './translate';
