export { McpApiModule } from './http/mcp.module';
