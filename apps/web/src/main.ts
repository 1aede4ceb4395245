import './ui/base.css';
import './ui/controls.css';
import './app/shell.css';
import { showFailedStart } from './app/failed-start';
import { prepareForOffline } from './app/install/installation';
import { showLastArticle } from './features/reader';
import { startLanguage } from './i18n/choice';
import { followTheme } from './ui/appearance';

const container = document.getElementById('app') as HTMLElement;

async function start(): Promise<void> {
  await startLanguage();
  // If it fails, the app tries again in the ordinary way, and says what is wrong.
  await showLastArticle().catch(console.warn);
  (await import('./app/App')).renderApp(container);
}

followTheme();
prepareForOffline(start().catch((error: unknown) => showFailedStart(container, error)));
