export { ClassesScreen } from './ClassesScreen';
export { ClassScreen } from './ClassScreen';
export { ReadingListCommands } from './ReadingListCommands';
export { watchUnprintedCards } from './unprinted-cards';
