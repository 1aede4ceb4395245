import type { Command } from 'commander';
import { repeatable, type ServerOptions, withServerFlags } from '../flags';
import type { NoteActions } from './actions';

const NOTE = "the note's id, as a list prints it";
const TEXT = 'Markdown, or - for standard input';

const withFilters = (command: Command): Command =>
  command
    .option('--layer <id>', 'only this layer')
    .option('--work <work>', 'only this work')
    .option('--path <path>', 'only this article')
    .option('--author <username>', 'only this person')
    .option('--tag <tag>', 'only this tag')
    .option('--since <date>', 'only what changed since this ISO date, or since a cursor of the feed');

export function addNotesCommand(program: Command): void {
  const notes = program.command('notes').description('read and write notes on a running server');
  /** The action gets the command's arguments and then its flags. */
  const command = (name: keyof NoteActions, description: string): Command =>
    withServerFlags(notes.command(name).description(description))
      .option('--json', 'print a line of W3C JSON for each note')
      .action(async (...args: unknown[]) => {
        const [{ NoteActions }, { signedIn }] = await Promise.all([
          import('./actions'),
          import('../client/signed-in'),
        ]);
        const flags = args.at(-2) as ServerOptions & { json?: boolean };
        await signedIn(flags, (send) => {
          const actions = new NoteActions(send, flags.json);
          return (actions[name] as (...args: unknown[]) => Promise<void>).apply(actions, args);
        });
      });

  withFilters(command('list', 'list the notes that you may read')).option('--limit <n>', 'at most this many');
  withFilters(command('search', 'list the notes that have these words'))
    .argument('<words...>')
    .option('--limit <n>', 'at most this many');
  command('add', 'write a note on an article, or on a passage in it')
    .argument('<work>')
    .argument('<path>')
    .argument('[text]', TEXT)
    .option('--quote <words>', "the passage's exact words")
    .option('--tag <tag>', 'a tag; may be repeated', repeatable)
    .option('--layer <id>', "a group's layer; by default the note is private");
  command('reply', 'answer a note').argument('<note>', NOTE).argument('<text>', TEXT);
  command('edit', "replace a note's text or its tags")
    .argument('<note>', NOTE)
    .argument('[text]', TEXT)
    .option('--tag <tag>', 'a tag; may be repeated; an empty one clears them', repeatable);
  command('delete', 'move a note to the bin').argument('<note>', NOTE);
  withFilters(command('follow', 'print each change as it comes, until stopped'));
}
