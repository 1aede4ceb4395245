const TRANSLATORS = new Set(['t', 'rich', 'msg']);
const TEXT_ATTRIBUTE =
  /^(aria-(label|valuetext|description)|alt|title|placeholder|label|hint|submit|offline)$/;
const TEXT_PROPERTY = /^(label|title|hint|explanation)$/;
const VERBATIM_ELEMENT = /^(code|kbd|pre|samp)$/;
/** A capital and at least two words, as a label or a sentence has and a key, a route or a class name has not. */
const PROSE = /^\p{Lu}[\p{Ll}’]*,? (?:\S+ )*\p{Ll}{2}/u;

/** The product's name and addresses are the same in every language. */
const hasWords = (text) => /\p{L}{2}/u.test(text.replace(/Postil|https?:\/\/\S*/g, ''));

const isTranslator = (node) => node.type === 'CallExpression' && TRANSLATORS.has(node.callee.name);

/** The outermost expression whose value may be that of `node`. */
function outermost(node) {
  const { parent } = node;
  const passesOn =
    (parent.type === 'ConditionalExpression' && parent.test !== node) ||
    (parent.type === 'BinaryExpression' && parent.operator === '+') ||
    /^(LogicalExpression|JSXExpressionContainer|TemplateLiteral|TSAsExpression)$/.test(parent.type);
  return passesOn ? outermost(parent) : node;
}

function isVerbatim(element) {
  if (element.type !== 'JSXElement') return false;
  const { name, attributes } = element.openingElement;
  const saysSo = attributes.some((each) => each.name?.name === 'translate' && each.value?.value === 'no');
  return saysSo || VERBATIM_ELEMENT.test(name.name ?? '');
}

function needsTranslation(node, text) {
  const value = outermost(node);
  const { parent } = value;
  if (!hasWords(text) || (isTranslator(parent) && parent.arguments[0] === value)) return false;
  if (/^JSX(Element|Fragment)$/.test(parent.type)) return !isVerbatim(parent);
  if (parent.type === 'JSXAttribute')
    return TEXT_ATTRIBUTE.test(parent.name.name) && !isVerbatim(parent.parent.parent);
  if (parent.type === 'Property' && parent.value === value && TEXT_PROPERTY.test(parent.key.name))
    return true;
  if (parent.callee?.name === 'toast') return true;
  // The log is for developers, and an error's message is looked up where it is shown.
  const isExempt =
    parent.callee?.object?.name === 'console' ||
    parent.callee?.type === 'Super' ||
    (parent.type === 'NewExpression' && /Error$|Exception$/.test(parent.callee.name)) ||
    /^(BinaryExpression|SwitchCase|TSLiteralType)$/.test(parent.type);
  return !isExempt && PROSE.test(text);
}

/** Finds text that would reach the screen in English whatever the reader's language. */
export const translatedText = {
  meta: {
    type: 'problem',
    schema: [],
    messages: {
      untranslated: 'Pass this text through t() or rich(), or mark it with msg() if it is in a constant.',
      built: 'Text that is put together cannot be extracted. Write it whole, with {values}.',
      early: 'This runs before the language is known. Use msg() here, and t() where the text is shown.',
    },
  },
  create(context) {
    const check = (node, text) =>
      needsTranslation(node, text) && context.report({ node, messageId: 'untranslated' });
    return {
      JSXText: (node) => check(node, node.value),
      Literal: (node) => typeof node.value === 'string' && check(node, node.value),
      TemplateLiteral: (node) => check(node, node.quasis.map(({ value }) => value.cooked).join('0')),
      CallExpression(node) {
        if (!isTranslator(node)) return;
        const [text] = node.arguments;
        if (text?.type === 'BinaryExpression' || text?.expressions?.length > 0)
          context.report({ node, messageId: 'built' });
        if (node.callee.name !== 'msg' && context.sourceCode.getScope(node).variableScope.type === 'module')
          context.report({ node, messageId: 'early' });
      },
    };
  },
};
