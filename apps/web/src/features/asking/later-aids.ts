export { ReadAloudBar } from '../reader/read-aloud/ReadAloudBar';
export { AskPanel } from './AskPanel';
