export { PlannerScreen } from './PlannerScreen';
