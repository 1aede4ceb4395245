/** A pack's topic that stands for the best hits of a search. */
export const searchTopic = (query: string): string => `search:${query.replace(/\s+/g, ' ').trim()}`;

/** The query of such a topic. */
export const searchIn = (topic: string): string | undefined => /^search:\s*(\S.*)/i.exec(topic)?.[1];
