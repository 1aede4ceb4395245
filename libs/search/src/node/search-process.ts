import { serveTasks } from '@postil/heavy-work';
import { tasks } from './tasks';

serveTasks(tasks);
