export { InboxList } from './InboxList';
export { InboxScreen } from './InboxScreen';
