import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const APP = 'apps/web/src';
export const CATALOGUES = join(ROOT, APP, 'i18n/catalogues');

/** Of the server's errors, only refusals, failed downloads and the failures of models reach the app. */
const THROWERS = [
  [APP, /Error$/],
  ['libs/server', /^(DomainError|DownloadError|refuse)$/],
  ['libs/heavy-work/src', /^DomainError$/],
  ['libs/documents/src', /^(DocumentError|unusable)$/],
  ['libs/planner/src', /Error$/],
  ['libs/reader-frame/src/host', /^Error$/],
  ['libs/retrieval/src/answer', /^(Error|NoSuchPlace)$/],
];
const FOR_OTHER_PROGRAMS = /^(kiwix|mcp)\b/;
/** These also give reasons that they do not throw. */
const EXPLAINERS = [
  'libs/catalogue/src',
  'libs/models/src',
  'libs/roster/src',
  'libs/server/inference/src/chat',
  'libs/server/inference/src/engines',
  'libs/server/inference/src/models',
  'libs/server/mirror/src',
  'libs/server/speech/src',
  'libs/sidecar-files/src',
  'libs/sync-client/src',
];

function sourceFiles(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .filter((file) => /\.(tsx?|js)$/.test(file) && !/\.test\.|\.d\.ts$|\b(generated|testing)\b/.test(file))
    .filter((file) => !FOR_OTHER_PROGRAMS.test(file))
    .sort()
    .map((file) => join(ROOT, folder, file));
}

/** What is said to a model is shown to nobody. */
const isPrompt = (node) => ts.isPropertyAssignment(node) && node.name.text === 'content';

function visitNodes(folder, visit) {
  const walk = (node) => {
    if (isPrompt(node)) return;
    visit(node);
    ts.forEachChild(node, walk);
  };
  for (const file of sourceFiles(folder))
    walk(ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest));
}

function visitCalls(folder, visit) {
  visitNodes(folder, (node) => {
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) visit(node.expression, node.arguments ?? []);
  });
}

/** The texts that an expression may stand for, with a number in braces for each part that varies. */
function textsOf(node, firstNumber = 0) {
  if (ts.isStringLiteralLike(node)) return [node.text];
  if (ts.isParenthesizedExpression(node)) return textsOf(node.expression, firstNumber);
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap((each) => textsOf(each, firstNumber));
  if (!ts.isTemplateExpression(node)) return [];
  return [
    node.head.text +
      node.templateSpans.map(({ literal }, index) => `{${firstNumber + index}}${literal.text}`).join(''),
  ];
}

/** Three words at least, so that a pattern cannot match another message by chance. */
const isSentence = (text) =>
  /^"?(\p{Lu}|\{0\}).*[.?]$/u.test(text) &&
  (text.match(/\p{L}{2,}/gu)?.length ?? 0) >= 3 &&
  // Nothing would tell where the first of two neighbouring parts ends.
  !text.includes('}{') &&
  !/[{}<]/.test(text.replace(/\{\d\}/g, ''));

/** `screens` holds the text of the app itself; `errors`, the sentences that the server and the libraries throw. */
export function extractMessages() {
  const screens = new Set();
  const errors = new Set();
  visitCalls(APP, (callee, [text]) => {
    if (text && /^(t|rich|msg)$/.test(callee.text)) for (const each of textsOf(text)) screens.add(each);
  });
  const addSentences = (node) => {
    for (const text of textsOf(node).filter(isSentence)) if (!screens.has(text)) errors.add(text);
  };
  for (const folder of EXPLAINERS) visitNodes(folder, addSentences);
  for (const [folder, errorClass] of THROWERS) {
    visitCalls(folder, (callee, args) => {
      if (!errorClass.test(callee.kind === ts.SyntaxKind.SuperKeyword ? 'Error' : callee.text)) return;
      args.forEach(addSentences);
    });
  }
  for (const folder of [APP, 'libs/zim/src']) {
    visitCalls(folder, (callee, [, , reason]) => {
      if (callee.text !== 'ZimError') return;
      // Its reason completes a sentence that starts with the file's name.
      for (const text of textsOf(reason, 1)) errors.add(`{0} ${text}.`);
    });
  }
  return { screens: [...screens], errors: [...errors] };
}
