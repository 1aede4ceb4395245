/** One line of `postil doctor`. A problem stops the server or a part of it; a warning does not. */
export interface Finding {
  state: 'ok' | 'warning' | 'problem';
  text: string;
}

export const ok = (text: string): Finding => ({ state: 'ok', text });
export const warning = (text: string): Finding => ({ state: 'warning', text });

/** Whatever the check throws is its problem, in the words that a failed start would use. */
export async function attempt(check: () => Finding[] | Promise<Finding[]>): Promise<Finding[]> {
  try {
    return await check();
  } catch (error) {
    return [{ state: 'problem', text: error instanceof Error ? error.message : String(error) }];
  }
}
