// Gives the variables of minified code the names under which it gzips best, which is worth about 4%.
//
// Usage: node rename.js script|module LAST < code
//
// The search takes up to a minute a file, and its result may depend on Node's zlib. So if the file LAST
// has the same code under other names, that is the answer.

import { existsSync, readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { parse } from "acorn";
import { analyze } from "eslint-scope";

/** How many changes to try for each place where a variable is named. */
const triesPerUse = 20;

/**
 * @typedef {{name: string, fixed: boolean, clashes: Set<Variable>}} Variable
 * @typedef {{before: string, variable: Variable, key?: string}} Use With the text before it and, in `{a}`, the key.
 * @typedef {{uses: Use[], rest: string}} Code
 */

/**
 * Cuts code at each use of a variable.
 * @param {string} text
 * @param {"script" | "module"} sourceType
 * @returns {Code}
 */
function read(text, sourceType) {
  const tree = parse(text, { ecmaVersion: "latest", sourceType, ranges: true });
  const [shorthand, exported] = [new Set(), new Set()];
  JSON.stringify(tree, (_, node) => {
    if (node?.shorthand) shorthand.add(node.key.start);
    if (node?.type === "ExportSpecifier" && node.local.start === node.exported.start) exported.add(node.local.start);
    if (node?.type === "ExportNamedDeclaration" && node.declaration) throw Error("a declaration is exported");
    return node;
  });
  const declared = analyze(tree, { ecmaVersion: 2022, sourceType })
    .scopes.flatMap((scope) => scope.variables)
    .filter((each) => each.identifiers[0]);
  const variables = new Map(
    declared.map((each) => [each, { name: each.name, fixed: each.scope.type === "global", clashes: new Set() }]),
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
  return { uses, rest: text.slice(at) };
}

/**
 * @param {Code} code
 * @param {(variable: Variable) => string} nameOf
 */
function write({ uses, rest }, nameOf = (variable) => variable.name) {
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
function outline(code) {
  const numbers = new Map(code.uses.map(({ variable }, i) => [variable, `#${i}`]));
  return write(code, (variable) => (variable.fixed ? variable.name : numbers.get(variable)));
}

/**
 * Tries one name after another, and keeps each that makes the code no larger.
 * @param {Code} code
 */
function search(code) {
  const { uses, rest } = code;
  let seed = 1;
  /** @type {<T>(list: T[]) => T} */
  const any = (list) => {
    seed = (Math.imul(seed, 1103515245) + 12345) >>> 0;
    return list[(seed >>> 8) % list.length];
  };
  // A name is most likely to make a repeat where the text around it is the same.
  const alike = new Map();
  const donors = uses.map((use, i) => {
    const [before, after] = [use.before, uses[i + 1]?.before ?? rest];
    const contexts = [
      `${before.slice(-2)}\0${after.slice(0, 2)}`,
      `\0${after.slice(0, 5)}`,
      `${before.slice(-5)}\0`,
      "",
    ];
    for (const context of contexts) if (!alike.get(context)?.push(use)) alike.set(context, [use]);
    return { variable: use.variable, lists: contexts.map((context) => alike.get(context)) };
  });
  const size = () => deflateRawSync(write(code), { level: 9 }).length;
  let least = size();
  for (let tries = 0, draws = 0; tries < triesPerUse * uses.length && draws < 1000 * uses.length; draws++) {
    const { variable, lists } = any(donors);
    const [a, b] = [variable.name, any(any(lists)).variable.name];
    if (a === b) continue;
    // Whatever would then clash changes too, the other way round. A long chain is seldom worth it.
    const chain = new Set([variable]);
    for (const link of chain)
      for (const other of link.clashes) if (other.name === a || other.name === b) chain.add(other);
    if ([...chain].some((link) => link.fixed) || (chain.size > 6 && draws % 20)) continue;
    const swap = () => {
      for (const link of chain) link.name = link.name === a ? b : a;
    };
    swap();
    tries++;
    const now = size();
    if (now <= least) least = now;
    else swap();
  }
}

const [, , sourceType, lastPath] = process.argv;
const code = read(readFileSync(0, "utf8"), sourceType);
const wanted = outline(code);

/** @param {string} text */
function isSameCode(text) {
  try {
    return outline(read(text, sourceType)) === wanted;
  } catch {
    return false; // it does not parse
  }
}

let result = existsSync(lastPath) ? readFileSync(lastPath, "utf8") : "";
if (!isSameCode(result)) {
  search(code);
  result = write(code);
  if (!isSameCode(result)) throw Error("the new names have changed what the code means");
}
process.stdout.write(result);
