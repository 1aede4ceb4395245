// What the first article does not need. It loads as one piece, just after the first screen.
export { AccountScreen } from './account/AccountScreen';
export { SetupScreen, SignInScreen } from './account/SignInScreen';
export { GroupScreen } from './groups/GroupScreen';
export { GroupsScreen } from './groups/GroupsScreen';
export { JoinScreen } from './groups/JoinScreen';
export { NotebookScreen } from './notebook/NotebookScreen';
