import './ui/base.css';
import './ui/controls.css';
import './app/shell.css';
import { startLanguage } from './i18n/choice';
import { prepareForOffline } from './app/install/installation';
import { followTheme } from './ui/appearance';
import { showLastArticle } from './features/reader/head-start';
import { showFailedStart } from './app/failed-start';

const container = document.getElementById('app') as HTMLElement;

async function start(): Promise<void> {
  await startLanguage();
  // If it fails, the app tries again in the ordinary way, and says what is wrong.
  await showLastArticle().catch(console.warn);
  (await import('./app/App')).renderApp(container);
}

followTheme();
prepareForOffline(start().catch((error: unknown) => showFailedStart(container, error)));
