/** The file as a whole cannot be read. The message is a sentence for a teacher. */
export class RosterError extends Error {}
