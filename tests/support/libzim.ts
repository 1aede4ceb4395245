import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, projectRoot } from './shared-data';

export const hasBinding = existsSync(
  join(projectRoot, 'node_modules/@openzim/libzim/build/Release/zim_binding.node'),
);

export const describeWithBinding = describeWith('the libzim binding (npm run build:libzim)', hasBinding);
