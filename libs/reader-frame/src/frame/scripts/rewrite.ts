import { type AnyNode, type Identifier, type Literal, type Options, Parser, type Pattern } from 'acorn';

// A frame with no address can import nothing, and `location` cannot be replaced. So the few places where a script
// does either are rewritten to call the frame. This is a service: code that escapes it is stopped by the policy.

/** The global through which rewritten code calls the frame. */
export const FRAME = '__postil';
/** The parameter through which a module reaches its own record. */
export const MODULE = '__postilModule';
const DEFAULT = '__postilDefault';

const WINDOWS = /^(window|document|self|top|parent|globalThis)$/;
const MAY_NEED_IT =
  /\bimport\s*\(|\blocation\.(h(ref|ash)\s*=[^=]|assign\(|replace\(|reload\()|(window|document|self|top|parent)\.location\s*=[^=]/;

type Edit = [start: number, end: number, text: string];

export interface RewrittenModule {
  /** The body of a function of `MODULE`. It declares the module's names, links, and only then runs. */
  code: string;
  specifiers: string[];
  /** `from` counts in `specifiers`. With no `name`, it is the whole namespace. */
  imports: { local: string; from: number; name?: string }[];
  /** The modules of `export *`. */
  stars: number[];
}

const nameOf = (node: Identifier | Literal): string => ('name' in node ? node.name : String(node.value));

const propertyOf = (node: AnyNode): string =>
  node.type === 'MemberExpression' && !node.computed && !node.optional
    ? (node.property as Identifier).name
    : '';

function isLocation(node: AnyNode): boolean {
  if (node.type !== 'MemberExpression') return node.type === 'Identifier' && node.name === 'location';
  return (
    propertyOf(node) === 'location' && node.object.type === 'Identifier' && WINDOWS.test(node.object.name)
  );
}

/** The object by which this node would navigate, if it is the real one. */
function navigatorIn(node: AnyNode): AnyNode | undefined {
  const isCall = node.type === 'CallExpression';
  const member = isCall ? node.callee : node.type === 'AssignmentExpression' ? node.left : undefined;
  if (member?.type !== 'MemberExpression') return undefined;
  if (!isCall && isLocation(member)) return member.object;
  const navigates = (isCall ? /^(assign|replace|reload)$/ : /^(href|hash)$/).test(propertyOf(member));
  return navigates && isLocation(member.object) ? member.object : undefined;
}

/** The top-level statements, and the edits that any script needs. */
function read(code: string, url: string, options: Partial<Options>): { body: AnyNode[]; edits: Edit[] } {
  const edits: Edit[] = [];
  const Plain = Parser as unknown as new () => { finishNode(node: AnyNode, type: string): AnyNode };
  class Reader extends Plain {
    override finishNode(unfinished: AnyNode, type: string): AnyNode {
      const node = super.finishNode(unfinished, type);
      const { start, end } = node;
      const object = navigatorIn(node);
      if (object)
        edits.push([object.start, object.end, `${FRAME}.at(${code.slice(object.start, object.end)})`]);
      else if (node.type === 'ImportExpression')
        edits.push([start, start + 'import'.length, `${FRAME}.importer(${JSON.stringify(url)})`]);
      else if (node.type === 'MetaProperty' && node.meta.name === 'import')
        edits.push([start, end, `${MODULE}.meta`]);
      // The whole tree of a bundle would take a hundred times its size.
      else if (node.type === 'BlockStatement') node.body = [];
      return node;
    }
  }
  const { body } = (Reader as unknown as typeof Parser).parse(code, {
    ecmaVersion: 'latest',
    preserveParens: true,
    ...options,
  });
  return { body, edits };
}

function edited(code: string, edits: Edit[]): string {
  let [result, done] = ['', 0];
  for (const [start, end, text] of edits.sort((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += code.slice(done, start) + text;
    done = end;
  }
  return result + code.slice(done);
}

/** A classic script at `url`, or the body of a handler. */
export function rewriteScript(code: string, url: string): string {
  if (!MAY_NEED_IT.test(code)) return code;
  try {
    return edited(code, read(code, url, { allowReturnOutsideFunction: true }).edits);
  } catch {
    // The browser reports the fault.
    return code;
  }
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((each) => namesIn(each.type === 'Property' ? each.value : each));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'RestElement':
      return namesIn(pattern.argument);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    default:
      return [];
  }
}

/** Imports are read through `with` and exports through getters, so both are live, in a circle too. */
export function rewriteModule(code: string, url: string): RewrittenModule {
  const { body, edits } = read(code, url, { sourceType: 'module' });
  const module: RewrittenModule = { code: '', specifiers: [], imports: [], stars: [] };
  const getters: string[] = [];
  const offer = (name: string, value: string): void =>
    void getters.push(`[${JSON.stringify(name)}]:()=>${value}`);
  const need = (source: Literal): number => module.specifiers.push(nameOf(source)) - 1;
  if (code.startsWith('#!')) edits.push([0, 2, '//']);

  for (const node of body) {
    const drop = (end = node.end): void => void edits.push([node.start, end, ';']);
    if (node.type === 'ImportDeclaration') {
      const from = need(node.source);
      for (const each of node.specifiers) {
        const unnamed = each.type === 'ImportDefaultSpecifier' ? 'default' : undefined;
        module.imports.push({
          local: each.local.name,
          from,
          name: 'imported' in each ? nameOf(each.imported) : unnamed,
        });
      }
      drop();
    } else if (node.type === 'ExportAllDeclaration') {
      if (node.exported) offer(nameOf(node.exported), `${MODULE}.needs[${need(node.source)}].namespace`);
      else module.stars.push(need(node.source));
      drop();
    } else if (node.type === 'ExportNamedDeclaration') {
      const { declaration, source, specifiers } = node;
      const other = source && `${MODULE}.needs[${need(source)}].namespace`;
      for (const { local, exported } of specifiers)
        offer(nameOf(exported), other ? `${other}[${JSON.stringify(nameOf(local))}]` : nameOf(local));
      const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
      for (const name of declared.flatMap((each) => namesIn(each?.id ?? null))) offer(name, name);
      drop(declaration?.start);
    } else if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      const { type, start } = declaration;
      const own =
        type === 'FunctionDeclaration' || type === 'ClassDeclaration' ? declaration.id?.name : undefined;
      offer('default', own ?? DEFAULT);
      if (own || type === 'FunctionDeclaration') drop(start);
      else edits.push([node.start, start, `;const ${DEFAULT}=`], [node.end, node.end, ';']);
      // It stays a declaration, which another module of a circle can call before this one has run.
      if (!own && type === 'FunctionDeclaration') {
        const keywords = /^[^]*?function\s*\*?/.exec(code.slice(start))![0];
        edits.push([start, start + keywords.length, `${keywords} ${DEFAULT}`]);
      }
    }
  }
  const scope = module.imports.length > 0 ? `with(${MODULE}.imports)` : '';
  const head = `${scope}return(async function(){"use strict";await ${MODULE}.link({${getters.join()}});`;
  return { ...module, code: `${head}${edited(code, edits)}\n})()\n//# sourceURL=${url}` };
}
