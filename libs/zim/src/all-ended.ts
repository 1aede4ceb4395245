/** As `Promise.all`, but a failure is passed on only once the rest has ended too, so that nothing goes on fetching. */
export async function allEnded<Result>(work: Promise<Result>[]): Promise<Result[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
