export { AccountScreen } from './AccountScreen';
export { PairScreen } from './PairScreen';
export { readServerAddress } from './server-address';
export { ServerScreen } from './ServerScreen';
export { SignInForm } from './SignInForm';
export { SetupScreen, SignInScreen } from './SignInScreen';
