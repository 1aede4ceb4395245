import type { User } from '@postil/api-schema';
import type { Awareness } from 'y-protocols/awareness';

export interface OpenArticle {
  path: string;
  title: string;
}

export interface Presence {
  /** As the server vouches for it. */
  user: User;
  article: OpenArticle;
}

/** Other people who have an article open. A state is a classmate's own JSON, so its shape is checked. */
export function readPresence(awareness: Awareness, ownId: string): Presence[] {
  return [...awareness.getStates().values()].flatMap(({ user, article }: Partial<Presence>) => {
    const texts = [user?.id, user?.username, article?.path, article?.title];
    if (!user || !article || user.id === ownId || texts.some((text) => typeof text !== 'string')) return [];
    return [{ user, article }];
  });
}
