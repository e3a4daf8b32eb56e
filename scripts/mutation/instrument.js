// Puts all mutants of a compiled module into one text, each behind a switch: `mutant(k)` is true while number k is tried.
import ts from 'typescript';

const { SyntaxKind: Kind } = ts;
const OTHER_OPERATOR = {
  ...{ '<': '<=', '<=': '<', '>': '>=', '>=': '>', '+': '-', '-': '+', '*': '+', '/': '*', '%': '/' },
  ...{ '&': '|', '|': '&', '^': '|', '<<': '>>', '>>': '<<' },
};
const OTHER_METHOD = { every: 'some', some: 'every' };

function isCondition(node) {
  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isConditionalExpression(parent))
    return node === (parent.expression ?? parent.condition);
  const isComparison = ts.isBinaryExpression(node) && ['===', '!=='].includes(node.operatorToken.getText());
  return (
    isComparison &&
    (ts.isReturnStatement(parent) || ts.isArrowFunction(parent) || ts.isVariableDeclaration(parent))
  );
}

function junctionOf(node) {
  const operator = ts.isBinaryExpression(node) && node.operatorToken.getText();
  return operator === '&&' || operator === '||' ? operator : undefined;
}

function isAssignedTo(node) {
  return (
    ts.isBinaryExpression(node.parent) &&
    node.parent.left === node &&
    node.parent.operatorToken.kind === Kind.EqualsToken
  );
}

/** The name of the outermost function, method or property that the node is in. */
export function functionAround(node) {
  const { name } = ts.findAncestor(
    node,
    (outer) =>
      ts.isClassElement(outer) ||
      ts.isSourceFile(outer.parent) ||
      (ts.isVariableDeclaration(outer) && ts.isSourceFile(outer.parent.parent.parent)),
  );
  return name?.getText() ?? 'constructor';
}

/** `add(change, node)` gives a mutant its number. What runs once, as the module loads, is not mutated. */
export function instrument(text, add) {
  const file = ts.createSourceFile('module.js', text, ts.ScriptTarget.Latest, true);

  function mutated(node) {
    const { parent } = node;
    let code;
    const when = (change) => `mutant(${add(change, node)})`;
    const replace = (change, other) => (code = `(${when(change)} ? ${other} : ${code})`);
    if (ts.isBinaryExpression(node) && node.operatorToken.getText() in OTHER_OPERATOR) {
      const operator = node.operatorToken.getText();
      const other = OTHER_OPERATOR[operator];
      code = `((a, b) => ${when(`${operator} to ${other}`)} ? a ${other} b : a ${operator} b)(${render(node.left)}, ${render(node.right)})`;
    } else if (ts.isPropertyAccessExpression(node) && Object.hasOwn(OTHER_METHOD, node.name.text)) {
      const { text: name } = node.name;
      code = `${render(node.expression)}${node.questionDotToken ? '?.' : ''}[${when(`${name} to ${OTHER_METHOD[name]}`)} ? '${OTHER_METHOD[name]}' : '${name}']`;
    } else code = copy(node);
    if (
      ts.isIdentifier(node) &&
      ts.isCallExpression(parent) &&
      parent.expression === node &&
      node.text === 'not'
    )
      replace('no negation', '(term) => term');
    if (
      ts.isCallExpression(parent) &&
      parent.arguments[0] === node &&
      parent.expression.name?.text === 'filter'
    )
      replace('no filter', '() => true');
    if (ts.isPrefixUnaryExpression(node) && [Kind.MinusToken, Kind.TildeToken].includes(node.operator))
      replace('no sign', node.operand.getText());
    if (junctionOf(parent) && node !== parent.operatorToken && junctionOf(node) !== junctionOf(parent))
      replace('dropped', junctionOf(parent) === '&&');
    else if (isCondition(node))
      for (const truth of [true, false])
        if (junctionOf(node) !== (truth ? '&&' : '||')) replace(`${truth}`, truth);
    if (ts.isArrayLiteralExpression(parent) && !isAssignedTo(parent) && !ts.isOmittedExpression(node))
      return `...(${when('dropped')} ? [] : [${code}])`;
    if (ts.isExpressionStatement(node) && !code.startsWith('super('))
      return `{ if (!${when('dropped')}) ${code} }`;
    return code;
  }

  function copy(node) {
    let [code, position] = ['', node.getStart()];
    ts.forEachChild(node, (child) => {
      code += text.slice(position, child.getStart()) + render(child);
      position = child.end;
    });
    return code + text.slice(position, node.end);
  }

  function render(node) {
    // The compiler's own helpers, as for `using`, start with two underscores.
    if (/^(var )?__/.test(node.getText())) return node.getText();
    const runsLater = ts.findAncestor(node.parent, (outer) => ts.isFunctionLike(outer));
    return runsLater ? mutated(node) : copy(node);
  }

  return copy(file);
}
