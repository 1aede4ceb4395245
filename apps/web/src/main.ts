import './ui/base.css';
import './ui/controls.css';
import './app/shell.css';
import { showFailedStart } from './app/failed-start';
import { prepareForOffline } from './app/install/installation';
import { startLanguage } from './i18n/choice';
import { followTheme } from './ui/appearance';

// Nothing above may lead to an import(), or the bundler cuts the first load into many small files.

const container = document.getElementById('app') as HTMLElement;

async function start(): Promise<void> {
  await startLanguage();
  // Apart from this entry, which can then say so if the app does not arrive or the browser cannot run it.
  (await import('./app/App')).renderApp(container);
}

// Where old-browser.js has put up its message, nothing that is stored is touched.
if (!document.getElementById('old-browser')) {
  followTheme();
  prepareForOffline(start().catch((error: unknown) => showFailedStart(container, error)));
}
