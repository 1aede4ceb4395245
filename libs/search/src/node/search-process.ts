import { tasks, type Tasks } from './tasks';

// The program that SearchProcesses starts. It is sent one task at a time.

process.on('message', ({ name, args }: { name: keyof Tasks; args: unknown[] }) => {
  (tasks[name] as (...args: unknown[]) => Promise<unknown>)(...args).then(
    (result) => process.send!({ result }),
    (error: unknown) => process.send!({ error: error instanceof Error ? error.message : String(error) }),
  );
});
process.on('disconnect', () => process.exit());
process.send!('ready');
