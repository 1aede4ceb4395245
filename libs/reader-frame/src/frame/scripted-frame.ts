import { startFrame } from './main';
import { runScripts } from './scripts/run-scripts';

startFrame(runScripts);
