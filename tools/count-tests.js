import { existsSync, readFileSync } from 'node:fs';

// Adds up the results of several runs of Jest. A run that wrote none, or a file that fails to load, has no
// tests to count, and must not pass for none failed.

const runs = process.argv
  .slice(2)
  .map((file) => (existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : { numFailedTests: 1 }));
const total = (key) => runs.reduce((sum, run) => sum + (run[key] ?? 0), 0);

const failed = total('numFailedTests') + total('numRuntimeErrorTestSuites');
const skipped = total('numPendingTests') > 0 ? `, ${total('numPendingTests')} skipped` : '';
console.log(`${total('numPassedTests')} passed, ${failed} failed${skipped}`);
