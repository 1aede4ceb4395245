import { Injectable } from '@nestjs/common';
import { Database } from '@postil/server/platform';
import type { Subscriptions } from '../resources';
import { MAX_WATCHED } from '../watch-library';

export interface Session {
  userId: string;
  sessionId: string;
}

@Injectable()
export class McpSubscriptions {
  constructor(private readonly database: Database) {}

  of(session: Session): Subscriptions {
    const rows = this.database.prisma.mcpSubscription;
    return {
      async add(uri) {
        await rows.createMany({ data: { ...session, uri }, skipDuplicates: true });
        // Clients often leave without a word, so a user's oldest give way to new ones.
        const where = { userId: session.userId };
        const stale = await rows.findMany({ where, orderBy: { createdAt: 'desc' }, skip: MAX_WATCHED });
        if (stale.length > 0) await rows.deleteMany({ where: { OR: stale } });
      },
      delete: (uri) => rows.deleteMany({ where: { ...session, uri } }),
    };
  }

  async list(session: Session): Promise<string[]> {
    return (await this.database.prisma.mcpSubscription.findMany({ where: session })).map(({ uri }) => uri);
  }

  async end(session: Session): Promise<void> {
    await this.database.prisma.mcpSubscription.deleteMany({ where: session });
  }
}
