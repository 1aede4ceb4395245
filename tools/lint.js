import { build, run } from './workspace.js';

// The rule for module boundaries reads the project graph that a build leaves, and types need the Prisma client.
// With --built, it leaves alone a build that something else may be using.
if (!process.argv.includes('--built')) build();
const paths = process.argv.slice(2).filter((word) => word !== '--built');
run('eslint', ['--max-warnings=0', ...(paths.length > 0 ? paths : ['.'])]);
