import { startFrame } from './main';

startFrame();
