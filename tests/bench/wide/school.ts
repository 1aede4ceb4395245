import { startServer } from '../../support/server';
import { EDITION, type Inputs, WORK } from './inputs';

export type School = Awaited<ReturnType<typeof openSchool>>;

const ADMIN_PASSWORD = 'the admin password';

/** A server with both editions, and a class with a teacher and one learner. */
export async function openSchool({ archive, nextArchive }: Inputs) {
  const server = await startServer({
    args: [archive, nextArchive],
    env: { POSTIL_ADMIN_PASSWORD: ADMIN_PASSWORD, POSTIL_WARM_UP: 'off' },
  });
  const admin = await server.login('admin', ADMIN_PASSWORD);
  const teacher = await server.register('teacher');
  await server.call('POST', `/api/admin/editions/${EDITION}/switch`, admin);
  await server.call('PUT', '/api/admin/teachers/teacher', admin, {});
  const { id, layers } = await server.call('POST', '/api/classes', teacher, { name: 'Class', work: WORK });
  const roster = 'Name,Username,Password\nLearner,learner,the learner password';
  await server.call('POST', `/api/classes/${id}/roster`, teacher, Buffer.from(roster));
  const learner = await server.login('learner', 'the learner password');
  return { server, admin, teacher, learner, classId: id as string, layerId: layers[0].id as string };
}
