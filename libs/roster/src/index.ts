export { readRoster, type Roster, type RosterLine } from './read-roster';
export { RosterError } from './roster-error';
export { writeCsv, writeRoster } from './write-roster';
