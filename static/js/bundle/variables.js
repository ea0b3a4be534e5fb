// Finds the variables of minified code, and which of them may not share a name.

import { parse } from "acorn";
import { analyze } from "eslint-scope";

/**
 * @typedef {{name: string, fixed: boolean, siblings: number, clashes: Set<Variable>}} Variable
 * @typedef {{before: string, variable: Variable, key?: string}} Use With the text before it and, in `{a}`, the key.
 * @typedef {{uses: Use[], rest: string, globals: Set<string>}} Code
 */

/**
 * Cuts code at each use of a variable.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 * @returns {Code}
 */
export function read(text, sourceType) {
  const tree = parse(text, { ecmaVersion: "latest", sourceType, ranges: true });
  const [shorthand, exported] = [new Set(), new Set()];
  JSON.stringify(tree, (_, node) => {
    if (node?.shorthand) shorthand.add(node.key.start);
    if (node?.type === "ExportSpecifier" && node.local.start === node.exported.start) exported.add(node.local.start);
    if (node?.type === "ExportNamedDeclaration" && node.declaration) throw Error("a declaration is exported");
    return node;
  });
  const { scopes, globalScope } = analyze(tree, { ecmaVersion: 2022, sourceType });
  const declared = scopes.flatMap((scope) => scope.variables).filter((each) => each.identifiers[0]);
  const variables = new Map(
    declared.map((each) => [
      each,
      {
        name: each.name,
        fixed: each.scope.type === "global",
        siblings: each.scope.variables.length,
        clashes: new Set(),
      },
    ]),
  );
  const places = new Map();
  for (const [each, variable] of variables) {
    const scopes = new Set([each.scope]);
    if (each.scope.upper?.type === "catch") scopes.add(each.scope.upper);
    for (const { from } of each.references)
      for (let scope = from; scope !== each.scope; scope = scope.upper) scopes.add(scope);
    for (const other of [...scopes].flatMap((scope) => scope.variables.flatMap((own) => variables.get(own) ?? []))) {
      other.clashes.add(variable);
      variable.clashes.add(other);
    }
    for (const { start } of [...each.identifiers, ...each.references.map((reference) => reference.identifier)]) {
      const twin = places.get(start); // a class declares its name twice
      if (twin && twin !== variable) twin.fixed = variable.fixed = true;
      variable.fixed ||= exported.has(start);
      places.set(start, variable);
    }
  }
  let at = 0;
  const uses = [...places]
    .sort(([a], [b]) => a - b)
    .map(([start, variable]) => {
      const before = text.slice(at, start);
      at = start + variable.name.length;
      return { before, variable, key: shorthand.has(start) ? variable.name : undefined };
    });
  return { uses, rest: text.slice(at), globals: new Set(globalScope.through.map(({ identifier }) => identifier.name)) };
}

/**
 * @param {Code} code
 * @param {(variable: Variable) => string} nameOf
 */
export function write({ uses, rest }, nameOf = (variable) => variable.name) {
  let text = "";
  for (const { before, variable, key } of uses) {
    const name = nameOf(variable);
    text += before + (key && key !== name ? `${key}:${name}` : name);
  }
  return text + rest;
}

/**
 * It is the same for two texts only if they differ in nothing but their variables' names.
 * @param {Code} code
 */
export function outline(code) {
  const numbers = new Map(code.uses.map(({ variable }, i) => [variable, `#${i}`]));
  return write(code, (variable) => (variable.fixed ? variable.name : numbers.get(variable)));
}
