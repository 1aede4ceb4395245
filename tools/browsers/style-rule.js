import { child, cssFunction, data, lacking, pseudoSelector } from './support.js';

const { properties, types, selectors, 'at-rules': atRules } = data.css;

/** Finds CSS that a supported browser lacks, unless it is inside `@supports` or follows a fallback for its property. */
export const supportedStyle = {
  meta: {
    type: 'problem',
    schema: [{ type: 'object', properties: { allow: { type: 'array' } }, additionalProperties: false }],
    messages: { lacking: '{{browser}} has no {{name}}. Do without it, or put it inside @supports.' },
  },
  create(context) {
    const { sourceCode } = context;
    const allowed = new Set(context.options[0]?.allow);

    const isGuarded = (node) =>
      sourceCode.getAncestors(node).some((each) => {
        if (each.type === 'Atrule') return each.name === 'supports';
        if (each.type !== 'Declaration') return false;
        const siblings = sourceCode.getParent(each).children ?? [];
        return siblings[siblings.indexOf(each) - 1]?.property === each.property;
      });

    function use(node, name, feature) {
      const browser = lacking(feature, { prefixed: true });
      if (browser && !allowed.has(name) && !name.startsWith('-') && !isGuarded(node))
        context.report({ loc: node.loc, messageId: 'lacking', data: { browser, name } });
    }

    return {
      Atrule: (node) => use(node, `@${node.name}`, child(atRules, node.name)),
      Feature: (node) => use(node, `(${node.name})`, child(atRules.media, node.name)),
      'PseudoClassSelector, PseudoElementSelector': (node) =>
        use(node, `:${node.name}`, pseudoSelector(node.name)),
      'Rule Rule': (node) => use(node, 'nesting', selectors.nesting),
      Nth: (node) => node.selector && use(node, ':nth-child(… of …)', selectors['nth-child'].of_syntax),
      'Rule Declaration': (node) => use(node, node.property, child(properties, node.property)),
      'Declaration > Value > Identifier'(node) {
        const { property } = sourceCode.getParent(sourceCode.getParent(node));
        if (!lacking(child(properties, property)))
          use(node, `${property}: ${node.name}`, child(child(properties, property), node.name));
      },
      Function: (node) => use(node, `${node.name}()`, cssFunction(node.name)),
      Dimension: (node) => use(node, `unit ${node.unit}`, child(types.length, node.unit)),
    };
  },
};
