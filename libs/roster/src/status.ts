import { headingKey } from './headings';
import { keyOf, keysOf } from './table';

const GONE =
  keysOf(`to be deleted, deleted, inactive, not active, suspended, archived, disabled, blocked, unavailable, withdrawn,
  dropped, left, leaver, leavers, graduates, graduated, alumni, transferred, transferred out, unenrolled, not enrolled, not current, concluded,
  inactif, suspendu, radié, inactivo, suspendido, baja, retirado, inativo, inaktiv, выбыл, غير نشط`);
const YES = keysOf('true, yes, y, 1, oui, vrai, sí, verdadero, ja, wahr');
const NO = keysOf('false, no, n, 0, non, faux, falso, nein, falsch');

/** Headings, and what else under them says that someone has left. */
const STATUSES: [Set<string>, (cell: string) => boolean][] = [
  [
    keysOf(`status, new status, user status, account status, student status, enrollment status, enrolment status, enrollment state,
      workflow state, row status, statut, estado, статус, الحالة`),
    () => false,
  ],
  [
    keysOf(
      'enabled, enabled user, account enabled, active, is active, availability, available, available ind',
    ),
    (cell) => NO.has(keyOf(cell)),
  ],
  [
    keysOf(
      'suspended, deleted, is deleted, archived, disabled, inactive, block credential, block sign in, enrolstatus1',
    ),
    (cell) => YES.has(keyOf(cell)),
  ],
  // PowerSchool has 0 for a learner who is here, and less for one who is about to come.
  [keysOf('enroll status'), (cell) => Number(cell) > 0],
  [keysOf('soft deletion time stamp'), () => true],
  // Schools move Google accounts to a unit such as `/Students/Alumni`.
  [keysOf('org unit path'), (cell) => cell.split('/').some((unit) => GONE.has(keyOf(unit)))],
];
const LONGEST_STATUS = 200;

function ruleUnder(heading: string): ((cell: string) => boolean) | undefined {
  const key = headingKey(heading);
  return STATUSES.find(([headings]) => headings.has(key))?.[1];
}

/** The plainest first, since the preview shows only that. */
export function statusColumns(headings: string[]): number[] {
  const keys = headings.map(headingKey);
  return STATUSES.flatMap(([known]) => keys.flatMap((key, column) => (known.has(key) ? column : [])));
}

export const saysGone = (heading: string, cell: string): boolean =>
  cell.length <= LONGEST_STATUS && (GONE.has(keyOf(cell)) || (ruleUnder(heading)?.(cell) ?? false));
