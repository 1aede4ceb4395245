import { foldText } from '@postil/zim';
import type { Row } from './table';

export type Field = 'name' | 'given' | 'middle' | 'family' | 'username' | 'password' | 'role';
export type Columns = Partial<Record<Field, number>>;

const HEADINGS: Record<Field, string> = {
  name: `name, names, full name, display name, student, students, student name, student's name, name of student, learner,
    learners, learner name, name of learner, pupil, pupils, pupil name, nom, nom complet, nom et prénom, élève, nombre,
    nombres, nombre completo, nombre y apellidos, alumno, estudiante, nome, nome completo, aluno, schüler, naam, nama, jina,
    ad soyad, adı soyadı, imię i nazwisko, họ và tên, họ tên, фио, ученик, піб, ονοματεπώνυμο, الاسم, الاسم الكامل, اسم الطالب,
    الطالب, نام, שם, שם מלא, नाम, নাম, ชื่อ, 姓名, 氏名, 名前, 이름, 성명`,
  given: `first name, given name, given names, forename, first, prénom, prénoms, vorname, voornaam, ad, adı, imię, jméno, имя,
    ім'я, όνομα, الاسم الأول, שם פרטי, 名`,
  middle: 'middle name, отчество',
  family: `last name, family name, surname, last, nom de famille, apellido, apellidos, sobrenome, apelido, cognome, nachname,
    familienname, achternaam, soyad, soyadı, nazwisko, příjmení, фамилия, прізвище, επώνυμο, اسم العائلة, اللقب, שם משפחה, นามสกุล, 姓`,
  username: `username, user, login, login name, account, user id, identifiant, nom d'utilisateur, usuario, nombre de usuario,
    benutzername, логин, имя пользователя, اسم المستخدم, 用户名, ユーザー名`,
  password: 'password, mot de passe, contraseña, senha, passwort, пароль, كلمة المرور, 密码, パスワード',
  role: 'role, rol, rolle, роль, الدور',
};
/** Titles, dates and a school's address stand above the headings, but not more than this. */
export const MAX_ROWS_ABOVE = 20;
const LONGEST_HEADING = 200;

export const keyOf = (cell: string): string =>
  foldText(cell.normalize('NFKC')).replace(/\(.{0,30}\)|[^\p{L}\p{M}\p{N}]/gu, '');

const FIELDS = new Map(
  Object.entries(HEADINGS).flatMap(([field, list]) =>
    list.split(',').map((each) => [keyOf(each), field as Field] as const),
  ),
);

export interface Headings {
  row: Row;
  columns: Columns;
  /** How many of its cells are known headings. */
  known: number;
}

function readHeadings(row: Row): Headings {
  const columns: Columns = {};
  row.cells.forEach((cell, column) => {
    const field = cell && cell.length <= LONGEST_HEADING && FIELDS.get(keyOf(cell));
    if (field) columns[field] ??= column;
  });
  const { name, given, family, username } = columns;
  const namesPeople = [name, given, family, username].some((column) => column !== undefined);
  return { row, columns, known: namesPeople ? Object.keys(columns).length : 0 };
}

/** The row with the most known headings, since a title such as "Students" would pass for one. Of equals, the widest. */
export function findHeadings(rows: Row[]): Headings | undefined {
  const width = ({ row }: Headings): number => row.cells.filter(Boolean).length;
  return rows
    .slice(0, MAX_ROWS_ABOVE)
    .map(readHeadings)
    .filter(({ known }) => known > 0)
    .sort((a, b) => b.known - a.known || width(b) - width(a))[0];
}
