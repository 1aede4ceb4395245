/** Whether a spreadsheet would run a cell as a formula. */
export const isFormula = (text: string): boolean =>
  /^[\t\r\n]/.test(text) || /[=+\-@＝＋－＠]/.test(/[^\s\p{C}]/u.exec(text)?.[0] ?? '');

export function csvCell(text = ''): string {
  const inert = isFormula(text) ? `'${text}` : text;
  return `"${inert.replaceAll('"', '""')}"`;
}

/** More rows for a file that `csvFile` began. */
export const csvLines = (rows: string[][]): string => rows.map((row) => `${row.join(',')}\r\n`).join('');

/** RFC 4180, with the byte-order mark that Excel needs to see UTF-8. Pass each cell through `csvCell` first. */
export const csvFile = (rows: string[][]): string => `\ufeff${csvLines(rows)}`;
