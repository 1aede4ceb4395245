export { AssignCommands } from './AssignCommands';
export { AssignmentRow } from './assignments/AssignmentRow';
export { ClassesScreen } from './ClassesScreen';
export { ClassScreen } from './ClassScreen';
export { AssignmentBand } from './reader/AssignmentBand';
export { watchUnprintedCards } from './unprinted-cards';
