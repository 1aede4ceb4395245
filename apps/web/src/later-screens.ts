// What the first article does not need. It is one piece, since each request costs a slow network more than its bytes.
export { AccountScreen } from './account/AccountScreen';
export { SetupScreen, SignInScreen } from './account/SignInScreen';
export { AdminScreen } from './admin/AdminScreen';
export { ModelsScreen } from './chat/ModelsScreen';
export { ClassesScreen } from './classes/ClassesScreen';
export { ClassScreen } from './classes/ClassScreen';
export { GroupScreen } from './groups/GroupScreen';
export { GroupsScreen } from './groups/GroupsScreen';
export { JoinScreen } from './groups/JoinScreen';
export { ServerScreen } from './mobile/ServerScreen';
export { NotebookScreen } from './notebook/NotebookScreen';
export { PlannerScreen } from './planner/PlannerScreen';
export { SearchScreen } from './search/SearchScreen';
export { PairScreen } from './session/PairScreen';
export { StorageScreen } from './storage/StorageScreen';
