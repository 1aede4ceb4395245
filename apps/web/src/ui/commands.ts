import type { LucideIcon } from 'lucide-react';
import { useEffect, useRef } from 'react';

/** Something that the command palette offers. It goes to `href`, an address within the app, or calls `run`. */
export type Command = { label: string; icon: LucideIcon; keys?: string; detail?: string } & (
  { href: string } | { run(): void }
);

/** Asked each time that the palette's text changes. The palette keeps the commands whose label matches. */
export type CommandSource = (typed: string) => (Command | false | undefined)[];

const sources = new Set<CommandSource>();

export const offeredCommands = (typed: string): Command[] =>
  // The innermost screen registers first, and its commands are the likeliest.
  [...sources].flatMap((source) => source(typed)).filter((command) => !!command);

/** Offers commands for as long as the calling component is on the screen. */
export function useCommands(source: CommandSource): void {
  const latest = useRef(source);
  useEffect(() => {
    latest.current = source;
  });
  useEffect(() => {
    const stable: CommandSource = (typed) => latest.current(typed);
    sources.add(stable);
    return () => void sources.delete(stable);
  }, []);
}
