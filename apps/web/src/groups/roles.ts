import type { Role } from '@postil/api-schema';

export const ROLES: Record<Role, { name: string; may: string }> = {
  viewer: { name: 'Viewer', may: 'read the group’s notes' },
  editor: { name: 'Editor', may: 'read and write notes' },
  moderator: { name: 'Moderator', may: 'write, invite people and hide notes' },
  owner: { name: 'Owner', may: 'do everything' },
};

const ORDER = Object.keys(ROLES) as Role[];

/** The roles that someone may give, and whose holders they may manage. The server has the last word. */
export const rolesBelow = (role: Role): Role[] =>
  role === 'owner' || role === 'moderator' ? ORDER.slice(0, ORDER.indexOf(role)) : [];
