import type { Command } from 'commander';
import { type ServerOptions, withServerFlags } from '../flags';
import type { ClassActions } from './actions';

const CLASS = "the class's name or id";

export function addClassCommand(program: Command): void {
  const classes = program
    .command('class')
    .description('manage classes on a running server, as a teacher or an admin');
  /** The action gets the command's arguments and then its flags. */
  const command = (name: string, action: keyof ClassActions, description: string): Command =>
    withServerFlags(classes.command(name).description(description)).action(async (...args: unknown[]) => {
      const [{ ClassActions }, { signedIn }] = await Promise.all([
        import('./actions'),
        import('../client/signed-in'),
      ]);
      await signedIn(args.at(-2) as ServerOptions, (send) => {
        const actions = new ClassActions(send);
        return (actions[action] as (...args: unknown[]) => Promise<void>).apply(actions, args);
      });
    });

  command('list', 'list', 'list your classes').option('--json', 'print a JSON line for each');
  command('create', 'create', 'make a class with its layer and reading list, and print its id')
    .argument('<name>')
    .argument('<work>', 'the work, or the name of an archive in the library')
    .argument('[paths...]', 'the articles to read; by default the main page');
  command('import', 'import', 'add the people on a roster, and print the new accounts with their passwords')
    .argument('<class>', CLASS)
    .argument('<file>', "a workbook (.xlsx), a CSV file or a school system's zip, or - for standard input")
    .option('--preview', 'change nothing, and print what each row would do')
    .option('--skip-problems', 'import the good rows although others have problems')
    .option('--encoding <name>', 'the code page of a file that is not Unicode, such as windows-1251')
    .option(
      '--column <field=column>',
      'read name, given, middle, family, username, email, password, role or status from the column with this heading or number, or from "none"; repeat it for each',
      (choice, earlier: string[] = []) => [...earlier, choice],
    )
    .option('--heading-row <number>', 'the row that holds the headings, or 0 if none does')
    .option('--json', 'print the whole reply as JSON');
  command('export', 'export', 'print the roster as CSV').argument('<class>', CLASS);
  command('reset', 'reset', 'print new passwords for learners, and sign their devices out')
    .argument('<class>', CLASS)
    .argument('<usernames...>');
  command('remove', 'remove', 'take someone out of a class; their account and notes stay')
    .argument('<class>', CLASS)
    .argument('<username>');
  command('read', 'read', 'make an assignment of each article')
    .argument('<class>', CLASS)
    .argument('<work>')
    .argument('<paths...>')
    .option('--replace', 'make these the whole list');
  command('end', 'end', 'end a class; accounts stay, and its notes stay as a group').argument(
    '<class>',
    CLASS,
  );
  command('teacher', 'teacher', 'let an account start classes (admins only)')
    .argument('<username>')
    .option('--remove', 'take that right away');
}
