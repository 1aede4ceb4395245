import {
  type ClassList,
  type ClassMember,
  MAX_ROSTER_BYTES,
  type RosterImport,
  type RosterLayout,
  type SchoolClass,
  type SignInCard,
} from '@postil/api-schema';
import { writeCsv } from '@postil/roster';
import { callJson, type Send } from '../client/signed-in';
import { readInput } from '../read-input';
import { print, printable } from '../output';

interface ImportFlags {
  preview?: boolean;
  skipProblems?: boolean;
  encoding?: string;
  column?: string[];
  headingRow?: string;
  json?: boolean;
}

const printLines = (rows: (string | number)[][]): Promise<void> =>
  print(rows.map((cells) => `${cells.map((cell) => printable(String(cell))).join('\t')}\n`).join(''));

const printCards = (cards: SignInCard[]): Promise<void> =>
  print(
    writeCsv([
      ['Name', 'Username', 'Password'],
      ...cards.map(({ name, username, password }) => [name, username, password]),
    ]),
  );

const mappingOf = ({ mapping, columns }: RosterLayout): string =>
  Object.entries(mapping)
    .map(([field, at]) => `${field}=${columns.find(({ number }) => number === at)?.heading || at}`)
    .join(', ');

/** The subcommands of `postil class`. */
export class ClassActions {
  constructor(private readonly send: Send) {}

  async list({ json }: { json?: boolean }): Promise<void> {
    const { classes } = await this.call<ClassList>('GET', 'classes');
    if (json) await print(classes.map((each) => `${JSON.stringify(each)}\n`).join(''));
    else
      await printLines(
        classes.map(({ id, name, learnerCount, teachers }) => [id, name, learnerCount, teachers.join(', ')]),
      );
  }

  async create(name: string, work: string, paths: string[]): Promise<void> {
    const readingList = paths.length > 0 ? paths.map((path) => ({ path })) : undefined;
    await printLines([[(await this.call<SchoolClass>('POST', 'classes', { name, work, readingList })).id]]);
  }

  async import(
    named: string,
    file: string,
    { preview, skipProblems = false, encoding = '', column = [], headingRow, json }: ImportFlags,
  ): Promise<void> {
    const body = await readInput(file, MAX_ROSTER_BYTES);
    const query = new URLSearchParams({ encoding, skipProblems: String(skipProblems) });
    if (headingRow !== undefined) query.set('headingRow', headingRow);
    for (const choice of column) query.append('column', choice.replace(/^(\w+)=/, '$1:'));
    const response = await this.send(
      `${await this.routeOf(named)}/roster${preview ? '/preview' : ''}?${query}`,
      { method: 'POST', body },
    );
    const reply = (await response.json()) as RosterImport;
    const { rows, skipped, layout, cards, codePage } = reply;
    const refused = rows.filter(({ problem }) => problem);
    if (json) await print(`${JSON.stringify(reply)}\n`);
    else if (!preview) await printCards(cards);
    else
      await printLines(
        rows
          .filter(({ problem }) => !problem)
          .map(({ action, name, username, role }) => [action, name, username, role]),
      );

    if (preview && !json)
      console.error(printable(`Columns: ${mappingOf(layout)}. To correct one, give --column.`));
    if (codePage?.guessed)
      console.error(
        `The file is not Unicode and was read as ${codePage.name}. If names look wrong, give --encoding.`,
      );
    for (const { row, name, reason } of skipped)
      console.error(printable(`Skipped row ${row}${name && ` (${name})`}: ${reason}`));
    for (const { row, problem } of refused) console.error(`Row ${row}: ${printable(problem!)}`);
    if (refused.length > 0 && !skipProblems) process.exitCode = 1;
  }

  async export(named: string): Promise<void> {
    await print(new Uint8Array(await (await this.send(`${await this.routeOf(named)}/roster`)).arrayBuffer()));
  }

  async reset(named: string, usernames: string[]): Promise<void> {
    const route = await this.routeOf(named);
    await printCards(
      await this.call('POST', `${route}/passwords`, { userIds: await this.idsOf(route, usernames) }),
    );
  }

  async remove(named: string, username: string): Promise<void> {
    const route = await this.routeOf(named);
    await this.call('DELETE', `${route}/members/${await this.idsOf(route, [username])}`);
  }

  async read(
    named: string,
    work: string,
    paths: string[],
    { replace }: { replace?: boolean },
  ): Promise<void> {
    const { id, readingList } = await this.find(named);
    const added = paths.map((path) => ({ work, path }));
    await this.call('PUT', `classes/${id}/reading-list`, {
      readingList: replace ? added : [...readingList, ...added],
    });
  }

  async end(named: string): Promise<void> {
    await this.call('DELETE', await this.routeOf(named));
  }

  async teacher(username: string, { remove }: { remove?: boolean }): Promise<void> {
    await this.call(remove ? 'DELETE' : 'PUT', `admin/teachers/${encodeURIComponent(username)}`);
  }

  private async find(named: string): Promise<SchoolClass> {
    const { classes } = await this.call<ClassList>('GET', 'classes');
    const [found, another] = classes.filter(({ id, name }) => id === named || name === named);
    if (!found) throw new Error(`You have no class named ${named}.`);
    if (another)
      throw new Error(`Several classes are named ${named}, so give the id that "postil class list" shows.`);
    return found;
  }

  private async routeOf(named: string): Promise<string> {
    return `classes/${(await this.find(named)).id}`;
  }

  private async idsOf(route: string, usernames: string[]): Promise<string[]> {
    const members = await this.call<ClassMember[]>('GET', `${route}/members`);
    return usernames.map((wanted) => {
      const member = members.find(
        ({ username }) => username.toLowerCase() === wanted.normalize('NFKC').toLowerCase(),
      );
      if (!member) throw new Error(`Nobody in this class has the username ${wanted}.`);
      return member.id;
    });
  }

  private call<Reply>(method: string, path: string, body?: object): Promise<Reply> {
    return callJson(this.send, method, path, body);
  }
}
