export { translateMessage } from './messages';
export { msg, rich, t } from './translate';
