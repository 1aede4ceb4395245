import { MAX_CLASS_SIZE, type RosterRow } from '@postil/api-schema';
import type { RosterLine } from '@postil/roster';
import { checkPassword, checkUsername, FIRST_ADMIN_NAME, usernameKey } from '@postil/server/accounts';
import { DomainError } from '@postil/server/platform';
import { foldText } from '@postil/zim';
import { type Member, type SchoolUser, standingOf } from './class-access';

export interface PlannedRow extends RosterRow {
  /** The account, if there is one already. */
  userId?: string;
  /** The one that the file gives for a new account. */
  password?: string;
}

export interface School {
  callerIsAdmin: boolean;
  members: Member[];
  /** By username key: at least those that the roster names, or whose name it might be given. */
  accounts: Map<string, SchoolUser>;
}

type Outcome = Pick<PlannedRow, 'action'> & Partial<PlannedRow>;

const MAX_STEM_LENGTH = 40;

function refuse(message: string): never {
  throw new DomainError('invalid', message);
}

/** `José Muñoz` gives `jose.munoz`, which any keyboard can type. Other scripts stay as they are. */
export function usernameFor(name: string): string {
  const plain = name
    .normalize('NFKC')
    .replace(/\p{sc=Latin}\p{M}*/gu, foldText)
    .toLowerCase();
  const words = plain.replace(/['’]/g, '').match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}\u200c]*/gu) ?? [];
  return [...words.join('.')].slice(0, MAX_STEM_LENGTH).join('').replace(/\.$/, '');
}

/** Works out what importing each line would do, and changes nothing. */
class RosterPlan {
  /** The row that first gave each username, and each name that has no username beside it. */
  private readonly firstRows = new Map<string, { row: number; spelling: string }>();
  /** No made-up username may be one that any row asks for. */
  private readonly reserved: Set<string>;
  private readonly membersByName = new Map<string, Member[]>();
  private size: number;

  constructor(
    lines: RosterLine[],
    private readonly school: School,
  ) {
    this.reserved = new Set([FIRST_ADMIN_NAME, ...lines.map(({ username }) => usernameKey(username))]);
    this.size = school.members.length;
    for (const member of school.members) {
      const key = usernameKey(member.name);
      this.membersByName.set(key, [...(this.membersByName.get(key) ?? []), member]);
    }
  }

  plan(line: RosterLine): PlannedRow {
    const { row, name, username, role } = line;
    try {
      if (line.problem) refuse(line.problem);
      const outcome = username ? this.byUsername(line) : this.byName(line);
      if (outcome.action !== 'keep' && ++this.size > MAX_CLASS_SIZE)
        refuse('The class is full, with 1,000 people.');
      return { row, name: name || username, username, role, ...outcome };
    } catch (error) {
      if (!(error instanceof DomainError)) throw error;
      return { row, name, username, role, action: 'refuse', problem: error.message };
    }
  }

  private byUsername(line: RosterLine): Outcome {
    const username = checkUsername(line.username);
    this.claim('username', username, line);
    const account = this.school.accounts.get(usernameKey(username));
    if (!account) {
      if (usernameKey(username) === FIRST_ADMIN_NAME) refuse('That username is taken.');
      // A class that began as a list of names may be imported again from a system that has usernames.
      const namesake = this.membersByName
        .get(usernameKey(line.name))
        ?.find(({ user, role }) => role === 'learner' && !this.reserved.has(user.usernameKey));
      return { ...this.create(line, username), ...(namesake && { namesake: namesake.user.username }) };
    }
    if (account.username !== username)
      refuse(`“${account.username}” already exists, and differs from this only in capital letters.`);
    const member = this.school.members.find(({ userId }) => userId === account.id);
    if (member)
      return { action: 'keep', userId: account.id, role: member.role, name: line.name || member.name };
    if (standingOf(account) === 'teacher' && line.role === 'learner')
      refuse('That username belongs to a teacher.');
    if (standingOf(account) !== line.role && !this.school.callerIsAdmin)
      refuse(
        line.role === 'teacher' ? 'Only an admin can make someone a teacher.' : 'That username is taken.',
      );
    return { action: 'join', userId: account.id, username };
  }

  /** A name alone can mean someone in this class, but never someone outside it: many people share a name. */
  private byName(line: RosterLine): Outcome {
    this.claim('name', line.name, line);
    const [member, another] = this.membersByName.get(usernameKey(line.name)) ?? [];
    if (another) refuse('Two people in the class have this name, so give a username too.');
    if (member) {
      if (member.name !== line.name)
        refuse(`“${member.name}” already exists, and differs from this only in capital letters.`);
      return { action: 'keep', userId: member.userId, username: member.user.username, role: member.role };
    }
    const stem = usernameFor(line.name) || refuse('This name has no letters to make a username from.');
    const isTaken = (name: string): boolean =>
      this.reserved.has(usernameKey(name)) || this.school.accounts.has(usernameKey(name));
    let username = stem;
    for (let number = 2; isTaken(username); number++) username = `${stem}${number}`;
    this.reserved.add(usernameKey(username));
    const holder = this.school.accounts.get(usernameKey(stem));
    return {
      ...this.create(line, checkUsername(username)),
      ...(holder && standingOf(holder) === 'learner' && { namesake: holder.username }),
    };
  }

  private create({ role, password }: RosterLine, username: string): Outcome {
    if (role === 'teacher' && !this.school.callerIsAdmin) refuse('Only an admin can make someone a teacher.');
    return { action: 'create', username, password: password && checkPassword(password) };
  }

  private claim(kind: 'name' | 'username', spelling: string, { row }: RosterLine): void {
    const key = `${kind} ${usernameKey(spelling)}`;
    const first = this.firstRows.get(key);
    if (!first) this.firstRows.set(key, { row, spelling });
    else if (first.spelling !== spelling)
      refuse(`This differs only in capital letters from “${first.spelling}” in row ${first.row}.`);
    else if (kind === 'username') refuse(`Row ${first.row} has the same username.`);
    else refuse(`Row ${first.row} has the same name. If they are two people, give each a username.`);
  }
}

export function planRoster(lines: RosterLine[], school: School): PlannedRow[] {
  const plan = new RosterPlan(lines, school);
  return lines.map((line) => plan.plan(line));
}
