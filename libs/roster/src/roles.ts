import type { ClassRole } from '@postil/api-schema';
import { keyOf, keysOf } from './table';

/** `other` is someone whom a school's system lists, but who has no place in a class. */
type Role = ClassRole | 'other';

// In this order, so that someone with two roles gets the one with fewer rights.
const ROLES: [Role, Set<string>][] = [
  [
    'learner',
    keysOf(`learner, student, pupil, member, student enrollment, élève, étudiant, étudiante, alumno, alumna, estudiante,
    aluno, aluna, estudante, schüler, schülerin, teilnehmer/in, ученик, студент, طالب, طالبة`),
  ],
  [
    'teacher',
    keysOf(`teacher, editing teacher, non-editing teacher, teacher enrollment, instructor, owner, faculty, coach, class coach,
    facility coach, enseignant, enseignante, professeur, profesor, profesora, profesores, docente, professor, professora,
    lehrer, lehrerin, trainer/in, учитель, معلم, معلمة`),
  ],
  [
    'other',
    keysOf(`parent, guardian, relative, observer, observer enrollment, guest, aide, ta, ta enrollment, teaching assistant,
    grader, proctor, counselor, principal, staff, designer, designer enrollment, course builder, course creator, manager,
    admin, administrator, system administrator, site administrator, district administrator, student view enrollment`),
  ],
];
const LONGEST_ROLE = 200;

/** The role that a word, or its plural, names. */
export function roleNamed(word: string): Role | undefined {
  const key = word.length > LONGEST_ROLE ? '' : keyOf(word.replace(/\(.{0,30}\)/g, ''));
  return ROLES.find(([, keys]) => keys.has(key) || keys.has(key.replace(/s$/, '')))?.[0];
}

/** Of a cell that may list several roles, or name a unit such as Google's `/Students/Year 7`. */
export function roleIn(cell: string): Role | undefined {
  const named = [cell, ...cell.split(/[,;|/]/, 20)].map(roleNamed);
  return ROLES.find(([role]) => named.includes(role))?.[0];
}
