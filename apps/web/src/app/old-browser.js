// Runs before the app and is not compiled, so it keeps to what the browsers of 2010 can run.
(function () {
  var TRY_ANYWAY = 'postil:try-old-browser';

  /** Without these the app's code cannot even be read. They also give away a browser that hides its name. */
  function canStart() {
    try {
      return (
        new RegExp('(?<=a)b').test('ab') && 'noModule' in document.createElement('script') && [].findLast
      );
    } catch (_error) {
      return false;
    }
  }

  function isOld() {
    var agent = navigator.userAgent;
    var found = /(Chrome|Firefox)\/(\d+)/.exec(agent) || /(Version)\/(\d+)\.(\d+).* Safari/.exec(agent);
    if (!found) return false;
    var oldest = OLDEST[found[1] === 'Version' ? 'safari' : found[1].toLowerCase()].split('.');
    return (found[2] - oldest[0] || found[3] - oldest[1]) < 0;
  }

  function isWaived() {
    try {
      return sessionStorage.getItem(TRY_ANYWAY);
    } catch (_error) {
      return false;
    }
  }

  if (canStart() && (!isOld() || isWaived())) return;

  var language = (navigator.language || navigator.userLanguage || '').split('-')[0].toLowerCase();
  if (!CATALOGUES[language]) language = 'en';

  function t(text) {
    return (CATALOGUES[language][text] || text).replace(/\{(\w+)\}/g, function (_place, browser) {
      return OLDEST[browser];
    });
  }

  var notice = document.createElement('main');
  notice.id = 'old-browser';
  notice.lang = language;
  notice.dir = language === 'ar' ? 'rtl' : 'ltr';
  notice.style.cssText =
    'display:block;position:absolute;top:0;right:0;bottom:0;left:0;overflow:auto;padding:2em 8%;' +
    'background:#fff;color:#111;font:18px/1.5 sans-serif';

  function add(tag, text, style) {
    var element = notice.appendChild(document.createElement(tag));
    element.style.cssText =
      'max-width:36em;margin:0 0 1em;font-family:inherit;color:inherit;' + (style || '');
    element.appendChild(document.createTextNode(text));
    return element;
  }

  add('h1', t('This browser is too old for Postil'), 'font-size:1.5em');
  add(
    'p',
    t('Postil needs Chrome or Edge {chrome}, Firefox {firefox}, Safari {safari}, or a later version.')
  );
  add(
    'p',
    t('Update this browser, or open this address in another one. Notes that are stored here are kept.')
  );
  if (canStart()) {
    add('button', t('Try anyway'), 'padding:.6em 1em;border:1px solid;background:#eee').onclick =
      function () {
        sessionStorage.setItem(TRY_ANYWAY, 'yes');
        location.reload();
      };
  }
  document.body.appendChild(notice);
})();
