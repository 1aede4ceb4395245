export { readRoster, type Roster, type RosterLine } from './read-roster';
export { RosterError } from './roster-error';
export { writeRoster } from './write-roster';
