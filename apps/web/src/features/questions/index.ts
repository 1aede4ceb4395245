export { QuestionQueue } from './QuestionQueue';
export { layersOfGroup, QuestionsLink } from './QuestionsLink';
export { QuestionsScreen } from './QuestionsScreen';
