export { SpeechApiModule, SpeechWorkerModule } from './speech.module';
