export { ReadAloudBar } from '../speech/ReadAloudBar';
export { AskPanel } from './AskPanel';
