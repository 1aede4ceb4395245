import { attempt, examineServer, Settings, type Finding, type Flags } from '@postil/server/platform';
import { dataDirOf, libraryDirOf } from '@postil/server/platform/installation';
import { examineArchives } from './archives';
import { examineOptionalParts } from './optional-parts';

const LABELS: Record<Finding['state'], string> = { ok: 'ok', warning: 'note', problem: 'PROBLEM' };

export async function doctor(flags: Flags): Promise<void> {
  // Not from the settings, so that one bad setting hides no other finding.
  const dataDir = dataDirOf(flags.dataDir);
  const findings: Finding[] = [
    { state: 'ok', text: `Node ${process.versions.node} on ${process.platform} ${process.arch}.` },
    ...(await attempt(() => examineServer(new Settings(flags)))),
    ...(await examineArchives(flags.archives ?? [], { libraryDir: libraryDirOf(dataDir), dataDir })),
    ...(await examineOptionalParts(dataDir)),
  ];
  for (const { state, text } of findings) console.log(`${LABELS[state].padEnd(8)} ${text}`);

  const problems = findings.filter(({ state }) => state === 'problem').length;
  if (problems > 0) throw new Error(`Found ${problems} ${problems === 1 ? 'problem' : 'problems'}.`);
}
