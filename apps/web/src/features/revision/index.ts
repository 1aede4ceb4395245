export { NewCardDialog } from './CardDialog';
export { RevisionScreen } from './RevisionScreen';
