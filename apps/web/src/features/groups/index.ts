export { GroupScreen } from './GroupScreen';
export { GroupsScreen } from './GroupsScreen';
export { Handouts } from './handouts/Handouts';
export { JoinScreen } from './JoinScreen';
