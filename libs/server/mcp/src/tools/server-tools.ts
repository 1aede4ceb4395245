import { MAX_BINARY_BYTES, MAX_CONTENT_LENGTH } from './entry-tools';
import { MAX_ARCHIVES_AT_ONCE } from './search-tools';
import { tool } from './tool';

export const SERVER_NAME = 'postil';

export const getServerHealth = tool({
  name: 'get_server_health',
  description: 'Whether the server can read its archives, and for how long it has run.',
  input: {},
  async run(_, { library }) {
    const { archives, problems } = await library.list();
    const warnings = problems.slice(0, MAX_ARCHIVES_AT_ONCE).map(({ reason }) => reason);
    return {
      timestamp: new Date().toISOString(),
      status: archives.length === 0 || problems.length > 0 ? 'warning' : 'healthy',
      server_name: SERVER_NAME,
      uptime_info: {
        started_at: new Date(performance.timeOrigin).toISOString(),
        uptime_seconds: Math.round(process.uptime()),
      },
      health_checks: { zim_files_found: archives.length, zim_files_unreadable: problems.length },
      warnings,
      recommendations: archives.length === 0 ? ['Add a ZIM file to a folder that the server reads.'] : [],
    };
  },
});

export const getServerConfiguration = tool({
  name: 'get_server_configuration',
  description: "The server's mode and limits. It holds no paths or secrets.",
  input: {},
  async run(_, { library, transport }) {
    const { archives, problems } = await library.list();
    return {
      configuration: {
        server_name: SERVER_NAME,
        tool_mode: 'advanced',
        transport,
        zim_files_count: archives.length,
        content_max_length: MAX_CONTENT_LENGTH,
        binary_max_bytes: MAX_BINARY_BYTES,
        max_archives_searched: MAX_ARCHIVES_AT_ONCE,
      },
      diagnostics: {
        validation_status: problems.length > 0 ? 'warning' : 'ok',
        unreadable_files: problems.length,
      },
      timestamp: new Date().toISOString(),
    };
  },
});
