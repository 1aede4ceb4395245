import { App } from '@capacitor/app';

/** Android's Back closes the top dialog, or else goes back, or else leaves the app running behind the others. */
export function followBackButton(): void {
  void App.addListener('backButton', ({ canGoBack }) => {
    const dialog = [...document.querySelectorAll('dialog[open]')].at(-1);
    if (dialog) dialog.dispatchEvent(new Event('cancel'));
    else if (canGoBack) history.back();
    else void App.minimizeApp();
  });
}
