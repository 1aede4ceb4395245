import { child, cssFunction, data, lacking, pseudoSelector } from './support.js';

const { api, html } = data;
const { builtins } = data.javascript;

const globalNamed = (name) => child(builtins, name) ?? child(api, name) ?? child(api.Window, name);
const GLOBAL_OBJECT = /^(window|globalThis|self)$/;
const INSTANCES = { navigator: api.Navigator, document: api.Document, crypto: api.Crypto };

/** Each member's name, with every feature of that name in an interface that is itself old enough. */
const MEMBERS = new Map();
for (const owner of [...Object.values(builtins), ...Object.values(api)].filter((each) => !lacking(each)))
  for (const [name, feature] of Object.entries(owner))
    MEMBERS.set(name, [...(MEMBERS.get(name) ?? []), feature]);

/** What a name alone gives away: it is too new wherever it is found. */
const byName = (name) =>
  MEMBERS.get(name)?.every((each) => lacking(each)) ? MEMBERS.get(name)[0] : undefined;

/** The member of a built-in type that TypeScript takes `node` for. */
function byType(services, node, name) {
  // Types are slow to work out, and few names need them.
  if (!MEMBERS.get(name)?.some((each) => lacking(each))) return undefined;
  const [declaration] = services.getSymbolAtLocation(node.property)?.declarations ?? [];
  if (!declaration || !services.program.isSourceFileDefaultLibrary(declaration.getSourceFile()))
    return undefined;
  const type = services.getTypeAtLocation(node.object).getNonNullableType();
  // A mixin such as `ParentNode` is not in the data, so the types that the value extends are tried too.
  const lineage = (each) => [each.symbol?.name, ...(each.getBaseTypes() ?? []).flatMap(lineage)];
  return [declaration.parent.name?.text, ...lineage(type)]
    .map((owner = '') =>
      owner.replace(/^Readonly|Object$/, '').replace(/^\w+\d+(Clamped)?Array$/, 'TypedArray'),
    )
    .map((owner) => child(builtins, owner) ?? child(api, owner))
    .map((owner) => !lacking(owner) && child(owner, name))
    .find(Boolean);
}

const isIterator = (node) =>
  /^(keys|values|entries)$/.test(node.callee?.property?.name) && node.arguments.length === 0;

const EVERYDAY = [
  builtins.Array,
  builtins.String,
  builtins.Map,
  builtins.Set,
  builtins.ArrayBuffer,
  builtins.Uint8Array,
  api.Element,
  api.HTMLElement,
  api.Selection,
];

/** Without types, which quick runs and bundled packages do not have. */
function byShape(node, name, isBundle) {
  if (isBundle && isIterator(node.object)) return child(builtins.Iterator, name);
  if (node.parent.callee !== node) return undefined;
  if (name === 'with' && node.parent.arguments.length === 2) return builtins.Array.with;
  // In our own code a single word, such as `union`, is far more likely to be a package's.
  const isTelling = isBundle || /[A-Z]/.test(name);
  return isTelling && EVERYDAY.some((owner) => child(owner, name)) ? byName(name) : undefined;
}

const PSEUDO_CALL = /:([a-z][a-z-]+)\(/g;
const PSEUDO = /(?<![\w-]:?):([a-z][a-z-]+)/g;
const CSS_CALL = /(?<![\w-])([a-z]+-[a-z-]+|ok(?:lch|lab))\(/g;
const QUERY = /^(querySelector(All)?|matches|closest)$/;

/** Finds built-ins, web APIs, selectors and elements that a supported browser lacks, unless the file tests for them. */
export const supportedScript = {
  meta: {
    type: 'problem',
    schema: [{ type: 'object', properties: { allow: { type: 'array' } }, additionalProperties: false }],
    messages: { lacking: '{{browser}} has no {{name}}. Do without it, or test for it and fall back.' },
  },
  create(context) {
    const { sourceCode } = context;
    const services = sourceCode.parserServices?.program && sourceCode.parserServices;
    const tested = new Set(context.options[0]?.allow);
    const isBundle = context.filename.endsWith('.js');
    const uses = [];

    function use(node, name, feature) {
      const browser = lacking(feature);
      if (!browser) return;
      const { parent } = node;
      const value = parent.type === 'ChainExpression' ? parent : node;
      const isTest =
        value.parent.operator === 'typeof' ||
        value.parent.test === value ||
        (value.parent.type === 'LogicalExpression' && value.parent.left === value) ||
        (parent.optional && (parent.callee ?? parent.object) === node);
      if (isTest) tested.add(name);
      else uses.push({ node, messageId: 'lacking', data: { browser, name } });
    }

    const globals = new Set();
    /** The feature that an expression such as `URL`, `Intl.Locale` or `window.navigator` names. */
    function named(node) {
      if (globals.has(node)) return child(INSTANCES, node.name) ?? globalNamed(node.name);
      if (node.type !== 'MemberExpression' || node.computed) return undefined;
      const { name } = node.property;
      if (globals.has(node.object) && GLOBAL_OBJECT.test(node.object.name))
        return child(INSTANCES, name) ?? globalNamed(name);
      const owner = named(node.object);
      // What is missing as a whole is reported once.
      return lacking(owner) ? undefined : (child(owner, `${name}_static`) ?? child(owner, name));
    }

    function checkText(node, text) {
      const isQuery = QUERY.test(node.parent.callee?.property?.name);
      for (const [, name] of text.matchAll(isQuery ? PSEUDO : PSEUDO_CALL))
        use(node, `:${name}`, pseudoSelector(name));
      for (const [, name] of text.matchAll(CSS_CALL)) use(node, `${name}()`, cssFunction(name));
      const callee = node.parent.callee?.property?.name ?? node.parent.callee?.name;
      if (callee === 'addEventListener') use(node, text, byName(`${text}_event`));
      if (callee === 'RegExp' && node.parent.arguments[1] === node) checkFlags(node, text);
      if (callee === 'supports') for (const [name] of text.matchAll(/:[a-z-]+/g)) tested.add(name);
    }

    const checkFlags = (node, flags) =>
      flags.includes('v') && use(node, 'regular expression flag v', builtins.RegExp.unicodeSets);

    return {
      Program() {
        const { through, variables } = sourceCode.scopeManager.globalScope;
        const builtIn = variables
          .filter(({ defs }) => defs.length === 0)
          .flatMap(({ references }) => references);
        for (const { identifier, isValueReference = true } of [...through, ...builtIn]) {
          if (!isValueReference || identifier.parent.type === 'TSTypeQuery') continue;
          globals.add(identifier);
          use(identifier, identifier.name, globalNamed(identifier.name));
        }
      },
      'MemberExpression[computed=false]'(node) {
        const { name } = node.property;
        use(
          node,
          name,
          named(node) ?? (services ? byType(services, node, name) : byShape(node, name, isBundle)),
        );
      },
      'ForOfStatement[await=true]'({ right }) {
        if (services && services.getTypeAtLocation(right).getProperty('getReader'))
          use(right, 'for await over a stream', api.ReadableStream['@@asyncIterator']);
      },
      'BinaryExpression[operator="in"]': ({ left }) =>
        tested.add(left.value ?? left.quasis?.[0].value.cooked),
      Literal(node) {
        if (node.regex) checkFlags(node, node.regex.flags);
        else if (typeof node.value === 'string') checkText(node, node.value);
      },
      TemplateLiteral: (node) => checkText(node, node.quasis.map(({ value }) => value.cooked).join(' ')),
      JSXOpeningElement(node) {
        const element = child(html.elements, node.name.name);
        if (!element) return;
        use(node, `<${node.name.name}>`, element);
        if (node.attributes.some(({ name }) => name?.name === 'popover'))
          use(node, 'popover', html.global_attributes.popover);
      },
      'Program:exit'() {
        for (const problem of uses) if (!tested.has(problem.data.name)) context.report(problem);
      },
    };
  },
};
