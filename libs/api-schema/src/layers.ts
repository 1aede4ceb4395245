import { z } from 'zod';
import { User } from './accounts';

export const Role = z.enum(['viewer', 'editor', 'moderator', 'owner']);
export type Role = z.infer<typeof Role>;

export const InviteRole = Role.exclude(['owner']);
export type InviteRole = z.infer<typeof InviteRole>;

export const Member = User.extend({ role: Role });
export type Member = z.infer<typeof Member>;

export const Layer = z.object({
  id: z.string(),
  work: z.string(),
  title: z.string(),
  kind: z.enum(['private', 'group']),
  /** The caller's role. */
  role: Role,
  members: z.array(Member),
  /** People who left or were removed; their notes stay, under their names. */
  formerMembers: z.array(User),
  /** Annotations that a moderator hid. */
  hidden: z.array(z.object({ sidecar: z.string(), annotationId: z.string() })),
  /** Sidecars that a moderator removed, or whose author's account is gone. They take no writes. */
  removedSidecars: z.array(z.string()),
});
export type Layer = z.infer<typeof Layer>;

export const Invite = z.object({ code: z.string(), role: InviteRole, expiresAt: z.string() });
export type Invite = z.infer<typeof Invite>;

export const InvitePreview = z.object({ title: z.string(), work: z.string(), role: InviteRole });
export type InvitePreview = z.infer<typeof InvitePreview>;
