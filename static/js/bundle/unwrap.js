// Puts the body of an arrow function that is called on the spot in the place of that call.
//
// uglify-js leaves many of these where it has moved a function to its only caller.
//
// Usage: node unwrap.js script|module < code

import { readFileSync } from "node:fs";
import { parse } from "acorn";
import { analyze } from "eslint-scope";
import { read, write } from "./variables.js";

const childrenOf = (node) =>
  Object.values(node)
    .flat()
    .filter((child) => child?.type);

/** Whether a node has something that belongs to the function around it. */
const needsFunction = (node) =>
  /^(ReturnStatement|FunctionDeclaration)$/.test(node.type) ||
  node.kind === "var" ||
  (!/Function/.test(node.type) && childrenOf(node).some(needsFunction));

/**
 * Returns the outermost nodes to replace, each with its new code. No two variables may share a name.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 */
function editsOf(text, sourceType) {
  const tree = parse(text, { ecmaVersion: "latest", sourceType, ranges: true });
  const { scopes } = analyze(tree, { ecmaVersion: 2022, sourceType });
  const variables = new Map(scopes.flatMap((scope) => scope.variables.map((each) => [each.name, each])));
  const source = ({ start, end }) => text.slice(start, end);
  const isConstant = (name) => {
    const { defs, references } = variables.get(name) ?? {};
    return (
      defs?.length === 1 && defs[0].parent?.kind !== "var" && references.every((each) => !each.isWrite() || each.init)
    );
  };
  const isOnTheSpot = ({ type, callee, arguments: given }) =>
    type === "CallExpression" &&
    callee.type === "ArrowFunctionExpression" &&
    !callee.async &&
    given.length === callee.params.length &&
    !given.some((each) => each.type === "SpreadElement") &&
    !callee.params.some((each) => /AssignmentPattern|RestElement/.test(each.type));

  /** The statements that do what an expression does, if it holds a call to unwrap. */
  function asStatements(node) {
    if (node.type === "SequenceExpression") {
      const each = node.expressions.map(asStatements);
      return each.some(Boolean) && each.map((code, i) => code || `(${source(node.expressions[i])});`).join("");
    }
    if (!isOnTheSpot(node)) return;
    const { params, body } = node.callee;
    if (needsFunction(body)) return;
    const start = params.map((each, i) => `let ${source(each)}=(${source(node.arguments[i])});`).join("");
    return `${start}${body.type === "BlockStatement" ? source(body).slice(1, -1) : `(${source(body)})`};`;
  }

  /** A call without the parameters that only give a constant another name, or its result if that leaves none. */
  function withoutAliases({ callee: { params, body }, arguments: given }) {
    const isAlias = params.map((each, i) => isConstant(each.name) && isConstant(given[i].name));
    const isResult = isAlias.every(Boolean) && body.type !== "BlockStatement";
    if (!isResult && !isAlias.some(Boolean)) return;
    const rest = (list) => list.filter((_, i) => !isAlias[i]).map(source);
    const result = body.type === "BlockStatement" ? source(body) : `(${source(body)})`;
    let code = isResult ? result : `((${rest(params)})=>${result})(${rest(given).map((each) => `(${each})`)})`;
    for (const [i, { name }] of params.entries())
      if (isAlias[i]) code = code.replace(new RegExp(`\\b${name}\\b`, "g"), given[i].name);
    return code;
  }

  const edits = [];
  const visit = (node, parent) => {
    const code = node.type === "ExpressionStatement" && parent.type !== "Program" && asStatements(node.expression);
    if (code) return edits.push([node, parent.type === "BlockStatement" ? code : `{${code}}`]);
    const shorter = isOnTheSpot(node) && parent.type !== "ExpressionStatement" && withoutAliases(node);
    if (shorter) return edits.push([node, shorter]);
    for (const child of childrenOf(node)) visit(child, node);
  };
  visit(tree);
  return edits;
}

const [, , sourceType] = process.argv;
const code = read(readFileSync(0, "utf8"), sourceType);
const numbers = new Map(code.uses.map(({ variable }, i) => [variable, `v_${i}`]));
let text = write(code, (variable) => (variable.fixed ? variable.name : numbers.get(variable)));
for (let edits = editsOf(text, sourceType); edits[0]; edits = editsOf(text, sourceType))
  for (const [{ start, end }, replacement] of edits.sort(([a], [b]) => b.start - a.start))
    text = text.slice(0, start) + replacement + text.slice(end);
process.stdout.write(text);
