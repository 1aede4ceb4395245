/** The system's clock is drawn over the page in white, so it needs a dark ground in a light theme too. */
export function shadeStatusBar(): void {
  const strip = document.createElement('div');
  strip.style.cssText =
    'position: fixed; inset: 0 0 auto; height: env(safe-area-inset-top); z-index: 2147483647; background: #090b12';
  document.body.append(strip);
}
