import { z } from 'zod';
import { ClassRole, SignInCard } from './classes';

export const MAX_ROSTER_BYTES = 2e6;

/** What a column can hold. `name` is the whole name. */
export const RosterField = z.enum([
  'name',
  'given',
  'middle',
  'family',
  'username',
  'email',
  'password',
  'role',
  'status',
]);
export type RosterField = z.infer<typeof RosterField>;

const ColumnChoice = z
  .string()
  .max(300)
  .regex(
    new RegExp(`^(${RosterField.options.join('|')}):.`),
    `give a field, a colon and a column, such as username:4. The fields are ${RosterField.options.join(', ')}`,
  );

export const RosterQuery = z.object({
  /** The code page of a text file that is not Unicode, such as `windows-1251`. */
  encoding: z.string().max(40).optional(),
  /** Imports the good rows although others have problems. */
  skipProblems: z.enum(['true', 'false']).default('false'),
  /** The row that holds the headings, or 0 if none does. */
  headingRow: z
    .string()
    .regex(/^\d{1,7}$/)
    .optional(),
  /** Corrects the mapping: `username:4`, `username:Email Address` or `password:none`. It may be given several times. */
  column: z.union([ColumnChoice, z.array(ColumnChoice).max(20)]).optional(),
  /** For a preview: when no column is known to hold names, it lists the columns instead of failing. */
  allowUnclear: z.enum(['true', 'false']).default('false'),
});
export type RosterQuery = z.infer<typeof RosterQuery>;

export const RosterRow = z.object({
  /** As a spreadsheet numbers it. */
  row: z.number(),
  name: z.string(),
  username: z.string(),
  role: ClassRole,
  /** A new account, one that exists and joins the class, someone who is in it already, or a problem. */
  action: z.enum(['create', 'join', 'keep', 'refuse']),
  problem: z.string().optional(),
  /** The username of a learner with the same name, who may be the same person. */
  namesake: z.string().optional(),
});
export type RosterRow = z.infer<typeof RosterRow>;

/** A row that is no person, or someone who has left or is neither a learner nor a teacher. It is not a problem. */
export const SkippedRow = z.object({ row: z.number(), name: z.string(), reason: z.string() });
export type SkippedRow = z.infer<typeof SkippedRow>;

/** How the file was read. Rows and columns are counted from 1. */
export const RosterLayout = z.object({
  /** 0 if the file has no headings. */
  headingRow: z.number(),
  /** The rows that could hold them. */
  topRows: z.array(z.number()),
  /** Those that are not empty. Passwords are given no example. */
  columns: z.array(z.object({ number: z.number(), heading: z.string(), example: z.string() })),
  mapping: z.partialRecord(RosterField, z.number()),
});
export type RosterLayout = z.infer<typeof RosterLayout>;

export const RosterPreview = z.object({
  rows: z.array(RosterRow),
  skipped: z.array(SkippedRow),
  layout: RosterLayout,
  /** Set when the file is in a code page. `guessed` unless the request named it. */
  codePage: z.object({ name: z.string(), guessed: z.boolean() }).optional(),
});
export type RosterPreview = z.infer<typeof RosterPreview>;

export const RosterImport = RosterPreview.extend({ cards: z.array(SignInCard) });
export type RosterImport = z.infer<typeof RosterImport>;
