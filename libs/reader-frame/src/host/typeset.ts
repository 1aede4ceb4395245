import type { Formula } from '@postil/maths';
import { loadMathLook, loadTypesetter } from '@postil/maths/load';
import { inSlices } from '../frame/scheduling';
import type { Answers } from '../messages';

export async function typeset(formulas: Formula[], numberAll: boolean): Promise<Answers['typeset']> {
  const { typesetInSteps } = await loadTypesetter();
  return inSlices(typesetInSteps(formulas, { numberAll }));
}

export const readMathStyles = async (): Promise<Answers['mathStyles']> => (await loadMathLook()).MATH_STYLES;

export async function readMathFont(): Promise<ArrayBuffer | undefined> {
  const reply = await fetch((await loadMathLook()).MATH_FONT_URL);
  return reply.ok ? reply.arrayBuffer() : undefined;
}
