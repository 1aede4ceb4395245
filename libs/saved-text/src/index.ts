export { isMarkdownRule, withoutBullet, withoutInvisible } from './pasted';
export { utf16FormOf } from './utf16';
