import { runScript } from './run-script.js';
import { build } from './workspace.js';

// npm run screenshots retakes the manual's pictures, in docs/pictures.

build();
await runScript('tests/screenshots/take-screenshots.ts', []);
