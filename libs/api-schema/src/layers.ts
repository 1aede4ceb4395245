import { z } from 'zod';
import { User } from './accounts';

export const Role = z.enum(['viewer', 'editor', 'moderator', 'owner']);
export type Role = z.infer<typeof Role>;

export const InviteRole = Role.exclude(['owner']);
export type InviteRole = z.infer<typeof InviteRole>;

/** In a class's layer, people have the name that its roster gives them. */
const Person = User.extend({ name: z.string().optional(), teacher: z.literal(true).optional() });

export const Member = Person.extend({ role: Role });
export type Member = z.infer<typeof Member>;

export const Layer = z.object({
  id: z.string(),
  work: z.string(),
  title: z.string(),
  kind: z.enum(['private', 'group']),
  /** Set on the layer of a group's handout: the group, whose title, members and roles it has. */
  parentId: z.string().optional(),
  /** The caller's role. */
  role: Role,
  members: z.array(Member),
  /** People who left or were removed; their notes stay, under their names. */
  formerMembers: z.array(
    Person.extend({
      /** A moderator ended their membership. */
      removed: z.literal(true).optional(),
      /** They were a moderator, so the questions that they settled stay so. */
      moderated: z.literal(true).optional(),
    }),
  ),
  /** Annotations that a moderator hid, or `removed` for good. */
  hidden: z.array(
    z.object({ sidecar: z.string(), annotationId: z.string(), removed: z.literal(true).optional() }),
  ),
  /** Sidecars that a moderator removed, or whose author's account is gone. They take no writes. */
  removedSidecars: z.array(z.string()),
  /** Of a layer of a whole class, or of one of its small groups. */
  classId: z.string().optional(),
  /** The id of the caller's class, while it has a use for this layer. They can neither leave nor delete the layer. */
  heldByClass: z.string().optional(),
});
export type Layer = z.infer<typeof Layer>;

/** A group that the caller is no longer in. Their notes stay in it, unless a moderator has `erased` them. */
export const LeftLayer = z.object({ id: z.string(), erased: z.boolean() });
export type LeftLayer = z.infer<typeof LeftLayer>;

export const Invite = z.object({ code: z.string(), role: InviteRole, expiresAt: z.string() });
export type Invite = z.infer<typeof Invite>;

export const InvitePreview = z.object({ title: z.string(), work: z.string(), role: InviteRole });
export type InvitePreview = z.infer<typeof InvitePreview>;

export const AcceptedInvite = z.object({ layerId: z.string() });
export type AcceptedInvite = z.infer<typeof AcceptedInvite>;

export const LayerWork = z.object({
  work: z.string().min(1, 'Name the work.').max(500, 'The name of a work can have at most 500 characters.'),
});
export type LayerWork = z.infer<typeof LayerWork>;

export const LayerTitle = z.object({
  title: z
    .string()
    .trim()
    .min(1, 'Give the group a title.')
    .max(200, 'A title can have at most 200 characters.'),
});
export type LayerTitle = z.infer<typeof LayerTitle>;

export const NewLayer = LayerWork.extend(LayerTitle.shape);
export type NewLayer = z.infer<typeof NewLayer>;

export const NewInvite = z.object({
  role: InviteRole,
  expiresInHours: z
    .number()
    .positive()
    .max(366 * 24, 'An invitation can last a year at most.')
    .default(14 * 24),
});
export type NewInvite = z.infer<typeof NewInvite>;

export const RoleChange = z.object({ role: Role });
export type RoleChange = z.infer<typeof RoleChange>;
