import type { RosterField } from '@postil/api-schema';
import { roleNamed } from './roles';
import { keyOf, keysOf, type Row } from './table';

/** An `id` only shows that two rows are one person. */
export type Field = Exclude<RosterField, 'status'> | 'id';
export type Columns = Partial<Record<Field, number>>;

const HEADINGS: Record<Field, string> = {
  name: `name, names, full name, display name, last first, sortable name, member name, first name / last name,
    first name / surname, student, students, student name, student's name, name of student, learner, étudiant, élèves,
    learners, learner name, name of learner, pupil, pupils, pupil name, nom, nom complet, nom et prénom, élève, nombre,
    nombres, nombre completo, nombre y apellidos, alumno, estudiante, nome, nome completo, aluno, schüler, naam, nama, jina,
    ad soyad, adı soyadı, imię i nazwisko, họ và tên, họ tên, фио, ученик, піб, ονοματεπώνυμο, الاسم, الاسم الكامل, اسم الطالب,
    الطالب, نام, שם, שם מלא, नाम, নাম, ชื่อ, 姓名, 氏名, 名前, 이름, 성명`,
  given: `first name, name (first), given name, given names, forename, first, prénom, prénoms, vorname, voornaam, ad, adı, imię, jméno, имя,
    ім'я, όνομα, الاسم الأول, שם פרטי, 名`,
  middle: 'middle name, отчество',
  family: `last name, name (last), family name, surname, last, nom de famille, apellido, apellidos, sobrenome, apelido, cognome, nachname,
    familienname, achternaam, soyad, soyadı, nazwisko, příjmení, фамилия, прізвище, επώνυμο, اسم العائلة, اللقب, שם משפחה, นามสกุล, 姓`,
  username: `username, user, login, login name, login id, sis login id, sis username, user principal name, account,
    sam account name, student web id, user id, identifiant, nom d'utilisateur, usuario, nombre de usuario, nome de usuário, benutzername, anmeldename,
    gebruikersnaam, логин, имя пользователя, اسم المستخدم, 用户名, ユーザー名`,
  email: `email, email address, mail, primary email, school email, member email, courriel, adresse de courriel, adresse e-mail, correo,
    correo electrónico, dirección de correo, dirección de correo electrónico, endereço de e-mail, e-mail-adresse,
    электронная почта, адрес электронной почты, البريد الإلكتروني, عنوان البريد الإلكتروني`,
  password: `password, passwd, initial password, student web password, mot de passe, contraseña, senha, passwort, пароль,
    كلمة المرور, 密码, パスワード`,
  role: `role, rol, rolle, роль, الدور, roles, role1, course role, member role, role name, user role, user type,
    org unit path`,
  id: `id, id number, student id, student num, student number, person id, unique id, unique user id, user unique id,
    sis id, sis user id, sourced id, org defined id`,
};
/** Each gives way to those before it, and to any plainer heading: "User ID" to "User", and both to "Login". */
const VAGUE = [...keysOf('user, account, user id, last first, sortable name, user type, org unit path')];
/** As in "Student first name" and "Legal surname". */
const QUALIFIER = /^(student|pupil|learner)?(legal|preferred)?/;
/** Titles, dates and a school's address stand above the headings, but not more than this. */
export const MAX_ROWS_ABOVE = 20;
const LONGEST_HEADING = 200;

const FIELDS = new Map(
  Object.entries(HEADINGS).flatMap(([field, list]) =>
    [...keysOf(list)].map((key) => [key, field as Field] as const),
  ),
);

/** Without remarks such as Google's "[Required]" and Microsoft's "[displayName] Required". */
export const headingKey = (cell: string): string =>
  cell.length > LONGEST_HEADING
    ? ''
    : keyOf(cell.normalize('NFKC').replace(/\(.{0,30}\)|\[[^\]]{0,40}\]( required$)?/gi, ''));

function fieldOf(cell: string): { field: Field; doubt: number } | undefined {
  if (!cell || cell.length > LONGEST_HEADING || cell.startsWith('/')) return undefined;
  // Kolibri translates its headings, and ends each with a code that it does not translate.
  const code = /\((USERNAME|PASSWORD|FULL_NAME|USER_TYPE|IDENTIFIER)\)$/.exec(cell)?.[1];
  const plain = headingKey(cell);
  const keys = code ? [keyOf(code)] : [keyOf(cell), plain];
  const key = keys.find((each) => FIELDS.has(each));
  if (key) return { field: FIELDS.get(key)!, doubt: VAGUE.includes(key) ? 2 + VAGUE.indexOf(key) : 0 };
  const field = code ? undefined : FIELDS.get(plain.replace(QUALIFIER, ''));
  return field && { field, doubt: 1 };
}

export const isPasswordHeading = (cell: string): boolean => fieldOf(cell)?.field === 'password';

export const namesPeople = ({ name, given, family, username, email }: Columns): boolean =>
  [name, given, family, username, email].some((column) => column !== undefined);

export function columnsOf(headings: string[]): Columns {
  const known = headings.flatMap((cell, column) => {
    const found = fieldOf(cell);
    return found ? { ...found, column } : [];
  });
  const columns: Columns = {};
  for (const { field, column } of known.sort((a, b) => a.doubt - b.doubt)) columns[field] ??= column;
  return columns;
}

const widthOf = ({ cells }: Row): number => cells.filter(Boolean).length;

/** "Student" is a heading, but in a column of roles it is a person's role. Nor do headings have an email address. */
function isPerson(row: Row, { name }: Columns, rows: Row[]): boolean {
  if (row.cells.some((cell) => cell.length <= LONGEST_HEADING && /^[^\s@]+@[^\s@]+\.\w+$/.test(cell)))
    return true;
  const hasRole = (each: Row): boolean => widthOf(each) > 1 && !!roleNamed(each.cells[name ?? -1] ?? '');
  const isRepeat = ({ cells }: Row): boolean => cells.every((cell, at) => cell === row.cells[at]);
  const next = rows.indexOf(row) + 1;
  return (
    hasRole(row) && [rows[next - 2], rows[next]].some((other) => other && !isRepeat(other) && hasRole(other))
  );
}

export interface Headings {
  row: Row;
  /** How many of its cells are known headings. */
  known: number;
}

/** The row with the most known headings, since a title such as "Students" would pass for one. Of equals, the widest. */
export function findHeadings(rows: Row[]): Headings | undefined {
  return rows
    .slice(0, MAX_ROWS_ABOVE)
    .flatMap((row) => {
      const columns = columnsOf(row.cells);
      const known = Object.keys(columns).length;
      return namesPeople(columns) && (known > 1 || !isPerson(row, columns, rows)) ? { row, known } : [];
    })
    .sort((a, b) => b.known - a.known || widthOf(b.row) - widthOf(a.row))[0];
}
