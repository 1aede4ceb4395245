export type { RosterLine } from './read-line';
export { readRoster, type Roster, type RosterOptions } from './read-roster';
export { RosterError } from './roster-error';
export { writeCsv, writeRoster } from './write-roster';
