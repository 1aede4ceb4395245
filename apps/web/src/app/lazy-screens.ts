// What the first article does not need. It is one piece, since each request costs a slow network more than its bytes.
export { AccountScreen, PairScreen, ServerScreen, SetupScreen, SignInScreen } from '../features/account';
export { AdminScreen } from '../features/admin';
export { ModelsScreen } from '../features/asking';
export { ClassesScreen, ClassScreen } from '../features/classes';
export { GroupScreen, GroupsScreen, JoinScreen } from '../features/groups';
export { InboxScreen } from '../features/inbox';
export { QuestionsScreen } from '../features/questions';
export { NotebookScreen } from '../features/notebook';
export { PlannerScreen } from '../features/packs';
export { NewCardDialog, RevisionScreen } from '../features/revision';
export { SearchScreen } from '../features/search';
export { StorageAndInstalling } from './install/Installing';
