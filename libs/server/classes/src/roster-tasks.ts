import { serveTasks } from '@postil/heavy-work';
import { readRoster } from '@postil/roster';

const tasks = { readRoster };
export type RosterTasks = typeof tasks;
serveTasks(tasks);
