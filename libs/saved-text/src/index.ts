export { csvCell, csvFile, isFormula } from './csv';
export { decodeText } from './decode-text';
export { decodeUnicode } from './decode-unicode';
export { isMarkdownRule, withoutBullet, withoutInvisible } from './pasted';
