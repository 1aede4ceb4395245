export { csvCell, csvFile, csvLines, isFormula } from './csv';
export { decodeText } from './decode-text';
export { isMarkdownRule, withoutBullet, withoutInvisible } from './pasted';
