import { Body, Controller, Delete, Get, HttpCode, Param, Patch, Put } from '@nestjs/common';
import { InferenceSettings, InferenceSettingsChange, ModelDownloadRequest } from '@postil/api-schema';
import { ModelId } from '@postil/models';
import { ModelStore } from '@postil/models/node';
import { Allow, AuditLog, Caller, type Identity, Returns } from '@postil/server/platform';
import { RemoteSettings } from '../engines/remote-settings';
import { ModelDownloads } from './model-downloads';
import { describeModels } from './model-states';

const PROBE_EVERY_MS = 60_000;

@Controller('api/admin/inference')
export class InferenceAdminController {
  private probedAt = -Infinity;

  constructor(
    private readonly remote: RemoteSettings,
    private readonly store: ModelStore,
    private readonly downloads: ModelDownloads,
    private readonly audit: AuditLog,
  ) {}

  @Get()
  @Allow('admin')
  @Returns(InferenceSettings)
  async settings(): Promise<InferenceSettings> {
    // The probe holds up this process for a moment, and the admin's page asks every second while a model downloads.
    const isDue = performance.now() - this.probedAt > PROBE_EVERY_MS;
    if (isDue) this.probedAt = performance.now();
    const [remote, local] = await Promise.all([this.remote.describe(), describeModels(this.store, isDue)]);
    return { ...remote, ...local, models: await this.downloads.withProgress(local.models) };
  }

  @Patch()
  @Allow('admin')
  @Returns(InferenceSettings)
  async change(
    @Caller() caller: Identity,
    @Body({ schema: InferenceSettingsChange }) change: InferenceSettingsChange,
  ): Promise<InferenceSettings> {
    await this.remote.change(change);
    const { server, cloud } = change;
    if (server) await this.audit.record(caller, 'model-server.set', new URL(server.url).host);
    if (server === null) await this.audit.record(caller, 'model-server.remove', '');
    if (cloud) await this.audit.record(caller, cloud.allowed ? 'cloud.allow' : 'cloud.forbid', 'OpenRouter');
    return this.settings();
  }

  @Put('models/:model')
  @Allow('admin')
  @HttpCode(202)
  @Returns(InferenceSettings, 202)
  async download(
    @Caller() caller: Identity,
    @Param('model', { schema: ModelId }) id: string,
    @Body({ schema: ModelDownloadRequest }) { mirror }: ModelDownloadRequest,
  ): Promise<InferenceSettings> {
    await this.downloads.start(id, mirror);
    await this.audit.record(caller, 'model.download', id);
    return this.settings();
  }

  @Delete('models/:model')
  @Allow('admin')
  @HttpCode(204)
  async remove(@Caller() caller: Identity, @Param('model', { schema: ModelId }) id: string): Promise<void> {
    await this.downloads.remove(id);
    await this.audit.record(caller, 'model.remove', id);
  }
}
