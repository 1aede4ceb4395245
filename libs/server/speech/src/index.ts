export { SpeechApiModule, SpeechWorkerModule } from './speech.module';
export { findPocketSphinx } from './pocket-sphinx';
export { findProgram } from './programs';
