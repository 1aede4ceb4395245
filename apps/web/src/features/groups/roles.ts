import type { Role } from '@postil/api-schema';
import { msg } from '../../i18n';

export const ROLES: Record<Role, { name: string; may: string }> = {
  viewer: { name: msg('Viewer'), may: msg('read the group’s notes') },
  editor: { name: msg('Editor'), may: msg('read and write notes') },
  moderator: { name: msg('Moderator'), may: msg('write, invite people and hide notes') },
  owner: { name: msg('Owner'), may: msg('do everything') },
};

const ORDER = Object.keys(ROLES) as Role[];

/** The roles that someone may give, and whose holders they may manage. The server has the last word. */
export const rolesBelow = (role: Role): Role[] =>
  role === 'owner' || role === 'moderator' ? ORDER.slice(0, ORDER.indexOf(role)) : [];
