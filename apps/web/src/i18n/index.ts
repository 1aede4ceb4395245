export { translateMessage } from './messages';
export { locale, msg, rich, t } from './translate';
