import { Module } from '@nestjs/common';
import { ModelStore } from '@postil/models/node';
import { LibraryModule } from '@postil/server/library';
import { Settings } from '@postil/server/platform';
import { SearchModule } from '@postil/server/search';
import { ChatController } from './chat/chat.controller';
import { ChatService } from './chat/chat.service';
import { EngineChoice } from './engines/engine-choice';
import { InferenceQueue } from './engines/inference-queue';
import { InferenceWorker } from './engines/inference-worker';
import { KeyVault } from './engines/key-vault';
import { RemoteSettings } from './engines/remote-settings';
import { InferenceAdminController } from './models/inference-admin.controller';
import { ModelDownloads, ModelDownloadWorker } from './models/model-downloads';
import { ModelsController } from './models/models.controller';
import { OpenAiController } from './openai/openai.controller';
import { ReadingService } from './reading/reading.service';
import { WarmUp } from './warm-up';

@Module({
  providers: [
    {
      provide: ModelStore,
      inject: [Settings],
      useFactory: ({ dataDir }: Settings) => new ModelStore(dataDir),
    },
  ],
  exports: [ModelStore],
})
export class ModelsModule {}

@Module({ imports: [SearchModule], providers: [ReadingService], exports: [ReadingService] })
export class ReadingModule {}

@Module({
  imports: [LibraryModule, ModelsModule, ReadingModule, SearchModule],
  controllers: [ChatController, InferenceAdminController, ModelsController, OpenAiController],
  providers: [ChatService, EngineChoice, InferenceQueue, KeyVault, ModelDownloads, RemoteSettings, WarmUp],
})
export class InferenceApiModule {}

@Module({ imports: [ModelsModule], providers: [InferenceWorker, ModelDownloadWorker] })
export class InferenceWorkerModule {}
