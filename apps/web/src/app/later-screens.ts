// What the first article does not need. It is one piece, since each request costs a slow network more than its bytes.
export { AccountScreen } from '../features/account/AccountScreen';
export { SetupScreen, SignInScreen } from '../features/account/SignInScreen';
export { AdminScreen } from '../features/admin/AdminScreen';
export { ModelsScreen } from '../features/asking/ModelsScreen';
export { ClassesScreen } from '../features/classes/ClassesScreen';
export { ClassScreen } from '../features/classes/ClassScreen';
export { GroupScreen } from '../features/groups/GroupScreen';
export { GroupsScreen } from '../features/groups/GroupsScreen';
export { JoinScreen } from '../features/groups/JoinScreen';
export { ServerScreen } from '../features/account/ServerScreen';
export { NotebookScreen } from '../features/notebook/NotebookScreen';
export { PlannerScreen } from '../features/packs/PlannerScreen';
export { SearchScreen } from '../features/search/SearchScreen';
export { PairScreen } from '../features/account/PairScreen';
export { StorageScreen } from '../features/library/storage/StorageScreen';
