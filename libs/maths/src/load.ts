export type Typesetter = typeof import('./temml-typesetter');
export type MathLook = typeof import('./styles');

/** What has been loaded so far, for work that cannot wait. */
export const loadedMaths: { typesetter?: Typesetter; look?: MathLook } = {};

/** A reader who meets no formula loads none of this. */
export const loadTypesetter = async (): Promise<Typesetter> =>
  (loadedMaths.typesetter ??= await import('./temml-typesetter'));

export const loadMathLook = async (): Promise<MathLook> => (loadedMaths.look ??= await import('./styles'));
