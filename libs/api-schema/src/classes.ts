import { z } from 'zod';
import { User } from './accounts';
import { Assignment, GivenTime, MAX_ASSIGNMENTS, Reading } from './assignments';
import { LayerWork } from './layers';

export const MAX_CLASS_SIZE = 1000;
export const MAX_SMALL_GROUPS = 50;

export const ClassRole = z.enum(['teacher', 'learner']);
export type ClassRole = z.infer<typeof ClassRole>;

const ClassLayers = z.array(LayerWork.extend({ id: z.string() }));

/** It has a layer on the class's first work, and on each work that has an assignment for small groups. */
export const SmallGroup = z.object({
  id: z.string(),
  name: z.string(),
  memberIds: z.array(z.string()),
  layers: ClassLayers,
});
export type SmallGroup = z.infer<typeof SmallGroup>;

export const SchoolClass = z.object({
  id: z.string(),
  name: z.string(),
  /** The caller's place in it. An admin also sees the classes that they are not in, as `admin`. */
  role: z.enum(['teacher', 'learner', 'admin']),
  /** One for each work that the class reads. */
  layers: ClassLayers,
  assignments: z.array(Assignment),
  /** What the assignments say to read, each page once. */
  readingList: z.array(Reading),
  /** A learner is given only their own. */
  groups: z.array(SmallGroup),
  teachers: z.array(z.string()),
  learnerCount: z.number(),
});
export type SchoolClass = z.infer<typeof SchoolClass>;

export const ClassList = z.object({ classes: z.array(SchoolClass), mayCreate: z.boolean() });
export type ClassList = z.infer<typeof ClassList>;

export const ClassMember = User.extend({
  name: z.string(),
  role: ClassRole,
  /** Whether the caller may give this person a new password. */
  mayReset: z.boolean(),
});
export type ClassMember = z.infer<typeof ClassMember>;

export const ClassName = z.object({
  name: z
    .string()
    .trim()
    .min(1, 'Give the class a name.')
    .max(200, 'A name can have at most 200 characters.'),
});
export type ClassName = z.infer<typeof ClassName>;

/** A title that is left out is looked up in the library. */
export const NewReading = Reading.partial({ title: true });
export type NewReading = z.infer<typeof NewReading>;

const TOO_MANY_READINGS = 'A reading list can have at most 500 articles.';

/** Without a reading list, the list starts with the work's main page. */
export const NewClass = ClassName.extend({
  ...LayerWork.shape,
  readingList: z
    .array(NewReading.partial({ work: true }))
    .max(MAX_ASSIGNMENTS, TOO_MANY_READINGS)
    .optional(),
});
export type NewClass = z.infer<typeof NewClass>;

export const ReadingList = z.object({
  readingList: z.array(NewReading).max(MAX_ASSIGNMENTS, TOO_MANY_READINGS),
});
export type ReadingList = z.infer<typeof ReadingList>;

/** `firstDue` moves all due dates by one amount. Without it the copy has none. */
export const ClassCopy = ClassName.extend({ firstDue: GivenTime.optional() });
export type ClassCopy = z.infer<typeof ClassCopy>;

export const MemberName = z.object({
  name: z.string().trim().min(1, 'Give a name.').max(200, 'A name can have at most 200 characters.'),
});
export type MemberName = z.infer<typeof MemberName>;

/** All of a class's small groups. One with no id is new. */
export const GroupPlan = z.object({
  groups: z
    .array(
      MemberName.extend({ id: z.string().optional(), memberIds: z.array(z.string()).max(MAX_CLASS_SIZE) }),
    )
    .max(MAX_SMALL_GROUPS, 'A class can have at most 50 small groups.'),
});
export type GroupPlan = z.infer<typeof GroupPlan>;

/** The password is stored only as a hash, so a card can be had once. */
export const SignInCard = User.extend({ name: z.string(), password: z.string() });
export type SignInCard = z.infer<typeof SignInCard>;

export const NewTeacher = z.object({ username: z.string().trim().min(1, 'Give a username.').max(200) });
export type NewTeacher = z.infer<typeof NewTeacher>;

export const PasswordResets = z.object({ userIds: z.array(z.string()).min(1).max(MAX_CLASS_SIZE) });
export type PasswordResets = z.infer<typeof PasswordResets>;
