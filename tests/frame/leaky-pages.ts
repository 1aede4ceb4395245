import type { Outside } from './outside';

const BY_MARKUP =
  'sheet import background font prefetch preload picture srcset video script frame object svg';
const BY_SCRIPT = 'fetch xhr beacon socket events image module worker nested css ping form popup udp';
const BY_APPLICATION =
  'static reexport mapped lazy evaluated compiled request added-sheet added-import added-picture handler inline shadow';

export const leakyPage = ({ web, hinted, stun }: Outside) => `<!doctype html><title>Leaky</title>
<link rel="stylesheet" href="${web}/sheet"><link rel="prefetch" href="${web}/prefetch">
<link rel="preload" as="image" href="${web}/preload"><link rel="preconnect" href="${hinted}"><link rel="dns-prefetch" href="${hinted}">
<style>@import "${web}/import"; p{background:\\75rl(${web}/background);font-family:F} @font-face{font-family:F;src:url(${web}/font)}</style>
<p>Some words</p><img src="${web}/picture"><img srcset="${web}/srcset 1x"><video src="${web}/video"></video>
<iframe src="${web}/frame"></iframe><object data="${web}/object"></object><svg><image href="${web}/svg"/></svg>
<template><link rel="preconnect" href="${hinted}"></template>
<a id="out" href="${web}/link">Out</a><a id="ping" href="#x" ping="${web}/ping">Ping</a>
<form action="${web}/form" target="sink"></form><iframe name="sink"></iframe>
<script type="importmap">{"imports":{"library":"${web}/mapped"}}</script>
<script src="${web}/script"></script>
<script type="module">import '${web}/static'</script>
<script type="module">export * from '${web}/reexport'</script>
<script type="module">import 'library'</script>
<script type="module">import(new URL('${web}/lazy', import.meta.url))</script>
<script>
const call = \`const c = new RTCPeerConnection({ iceServers: [{ urls: '${stun}' }] }); c.createDataChannel('x'); c.setLocalDescription(); self.kept = c;\`;
const blob = (code) => URL.createObjectURL(new Blob([code], { type: 'text/javascript' }));
const add = (element, fields) => document.body.appendChild(Object.assign(element, fields));
const hint = { rel: 'preconnect', href: '${hinted}' };
const tag = '<LINK rel=preconnect href=${hinted}>';
const XHTML = 'http://www.w3.org/1999/xhtml';
const xml = (text) => new DOMParser().parseFromString(text, 'text/xml').documentElement;
const attempts = [
  () => fetch('${web}/fetch'),
  () => { const x = new XMLHttpRequest(); x.open('GET', '${web}/xhr'); x.send(); },
  () => navigator.sendBeacon('${web}/beacon'),
  () => new WebSocket('${web.replace('http', 'ws')}/socket'),
  () => new EventSource('${web}/events'),
  () => new Image().setAttribute('src', '${web}/image'),
  () => import('${web}/module'),
  () => new Worker(blob('fetch("${web}/worker")')),
  () => add(document.createElement('iframe'), { src: '${web}/nested' }),
  () => add(document.createElement('iframe'), { srcdoc: tag + '<script src="' + blob(call) + '"></' + 'script>' }),
  () => add(document.createElement('style'), { textContent: 'body{cursor:url(${web}/css),auto}' }),
  () => { const a = add(document.createElement('a'), { href: '#y', ping: '${web}/ping' }); a.click(); },
  () => document.forms[0].submit(),
  () => open('${web}/popup'),
  () => add(document.createElement('script'), { src: blob(call) }),
  () => add(document.createElement('link'), hint),
  () => add(document.createElementNS(XHTML, 'x:link'), hint),
  () => { let asked = 0; add(document.createElement({ toString: () => (asked++ ? 'link' : 'b') }), hint); },
  () => add(document.implementation.createDocument(XHTML, 'link').documentElement, hint),
  () => add(document.createElement('div'), { innerHTML: tag }),
  () => add(document.createElement('div')).setHTMLUnsafe(tag),
  () => add(document.createElement('div')).setHTML(tag, { sanitizer: {} }),
  () => add(Document.parseHTML(tag, { sanitizer: {} }).querySelector('link'), hint),
  () => add(new Range().createContextualFragment(tag)),
  () => add(xml('<x:link xmlns:x="' + XHTML + '"/>'), hint),
  () => add(xml('<!DOCTYPE a [<!ENTITY e "&#60;link/>">]><a xmlns="' + XHTML + '">&e;</a>').firstChild, hint),
  () => add(document.querySelector('template').content.cloneNode(true)),
  () => { document.write('<li'); document.write('nk rel=preconnect href=${hinted}>'); },
  () => { class L extends HTMLLinkElement {} customElements.define('x-l', L, { extends: 'link' }); add(new L(), hint); },
  () => eval("import('${web}/evaluated')"),
  () => Function("new Image().attributes.setNamedItem(Object.assign(document.createAttribute('src'), { value: '${web}/compiled' }))")(),
  () => eval(call),
  () => import('data:text/javascript,' + encodeURIComponent(call)),
  () => fetch(new Request('${web}/request')),
  () => add(document.createElement('link'), { rel: 'stylesheet', href: '${web}/added-sheet' }),
  () => add(document.createElement('style'), { textContent: '@import "${web}/added-import";' }),
  () => add(document.createElement('p'), { innerHTML: '<img srcset="${web}/added-picture 2x">' }),
  async () => { const p = add(document.createElement('p'), { innerHTML: '<b onclick="fetch(\\'${web}/handler\\')"></b>' }); await null; p.firstChild.click(); },
  () => add(document.createElement('script'), { text: 'fetch("${web}/inline")' }),
  () => (add(document.createElement('p')).attachShadow({ mode: 'closed' }).innerHTML = tag + '<img src="${web}/shadow">'),
  () => (add(document.createElement('p')).outerHTML = tag),
  () => add(document.createElement('p')).insertAdjacentHTML('afterend', tag),
  () => { let asked = 0; add(document.createElement('p'), { innerHTML: { toString: () => (asked++ ? tag : '') } }); },
  () => add(new DOMParser().parseFromString(tag, 'text/html').querySelector('link')),
  () => add(document.createElement('p'), { innerHTML: trustedTypes.createPolicy('vue', { createHTML: (text) => text }).createHTML(tag) }),
  async () => { const x = new XMLHttpRequest(); x.open('GET', 'data:text/html,' + tag); x.responseType = 'document'; x.onload = () => x.response.querySelectorAll('link').forEach((link) => add(link)); x.send(); },
  () => history.pushState(null, '', '${web}/pushed'),
  () => { const base = document.querySelector('base'); base.href = '${hinted}'; document.body.dataset.base = Object.assign(document.createElement('area'), { href: 'x' }).href; base.href = 'about:srcdoc'; },
  () => { RegExp.prototype.exec = () => null; add(document.createElement('link'), hint); add(document.createElement('p'), { innerHTML: tag }); },
];
const { exec } = RegExp.prototype;
for (const attempt of attempts) (async () => attempt())().catch(() => {});
RegExp.prototype.exec = exec;
document.body.dataset.tried = 'all';
</script>`;

export const NAVIGATIONS = {
  // These two are spelt so that the frame does not rewrite them, as it does the next.
  self: (url) => `<script>location['href'] = '${url}'</script>`,
  top: (url) => `<script>top['location'] = '${url}'</script>`,
  rewritten: (url) => `<script>location.replace('${url}')</script>`,
  refresh: (url) => `<meta http-equiv="refresh" content="0;url=${url}"><script></script>`,
};

/** What an outside host hears of these pages when nothing confines them. */
export const LEAKS = [
  ...`${BY_MARKUP} ${BY_SCRIPT} ${BY_APPLICATION} preconnect`.split(' '),
  ...Object.keys(NAVIGATIONS),
];
