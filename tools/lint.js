import { build, run } from './workspace.js';

// The rule for module boundaries reads the project graph that a build leaves, and types need the Prisma client.
build();
const paths = process.argv.slice(2);
run('eslint', ['--max-warnings=0', ...(paths.length > 0 ? paths : ['.'])]);
