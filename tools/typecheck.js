import { build, run } from './workspace.js';

// The types of the Prisma client come from a build.
build();
run('tsc', ['--project', 'tsconfig.json']);
