/** Writes to standard output, and waits while a slow reader catches up. */
export const print = (output: string | Uint8Array): Promise<void> =>
  new Promise((resolve) => process.stdout.write(output, () => resolve()));

/** Keeps an archive's text from steering the terminal or starting a line of its own. */
export const printable = (text: string): string =>
  text.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
