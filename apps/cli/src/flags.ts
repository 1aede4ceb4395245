import { type Command, Option } from 'commander';

export interface ServerOptions {
  server: string;
  user?: string;
  token?: string;
}

/** The flags of a command that talks to a running server. */
export const withServerFlags = (command: Command): Command =>
  command
    .addOption(
      new Option('--server <url>', "the server's address")
        .env('POSTIL_SERVER')
        .default('http://127.0.0.1:8080'),
    )
    .option('--user <name>', 'sign in with the password in POSTIL_PASSWORD, or ask for it')
    .addOption(new Option('--token <token>', 'a personal token, or one from signing in').env('POSTIL_TOKEN'));

/** Gathers the values of a flag that may be given more than once. */
export const repeatable = (value: string, earlier: string[] = []): string[] => [...earlier, value];
