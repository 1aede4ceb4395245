/** Rejects once `work` has taken too long. The work itself is not cancelled. */
export async function withDeadline<T>(
  work: Promise<T>,
  ms: number,
  late = new Error('Timed out'),
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => (timer = setTimeout(reject, ms, late)));
  try {
    return await Promise.race([work, deadline]);
  } finally {
    clearTimeout(timer);
  }
}
