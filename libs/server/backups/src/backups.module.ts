import { Module } from '@nestjs/common';
import { AccountsApiModule } from '@postil/server/accounts';
import { BackupFolders } from './backup-folders';
import { BackupWorker } from './backup.worker';
import { BackupsController } from './backups.controller';
import { BackupsService } from './backups.service';

@Module({
  imports: [AccountsApiModule],
  controllers: [BackupsController],
  providers: [BackupFolders, BackupsService],
})
export class BackupsApiModule {}

@Module({ providers: [BackupFolders, BackupWorker] })
export class BackupsWorkerModule {}
