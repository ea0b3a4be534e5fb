// Finds where minified code can be written in another way, or another order, and mean the same.

import { parse } from "acorn";
import { any, random } from "./random.js";

/**
 * @typedef {import("acorn").AnyNode} Node
 * @typedef {{part: Part, change: () => (() => void) | undefined}} Choice A change returns what undoes it.
 */

/** A stretch of code. It keeps its text until a choice within it changes. */
class Part {
  #text;
  /** @type {Part | undefined} */
  parent;
  /** @type {() => string} */
  spell;

  toString() {
    this.#text ??= this.spell();
    return this.#text;
  }

  forget() {
    this.#text = undefined;
    this.parent?.forget();
  }
}

/** Joins pieces of code, with a space only between two words. */
function join(...pieces) {
  let [text, last] = ["", ""];
  for (const piece of pieces.map(String).filter(Boolean)) {
    text += /[\w$]/.test(last) && /[\w$]/.test(piece[0]) ? ` ${piece}` : piece;
    last = piece.at(-1);
  }
  return text;
}

const mirrored = { "===": "===", "!==": "!==", "==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<=" };

/** @param {Node} node */
const unwrap = (node) => (node.type === "ParenthesizedExpression" ? unwrap(node.expression) : node);

/** @param {Node} [node] */
const stepsOf = (node) => (node?.type === "SequenceExpression" ? node.expressions : []);

/** @param {Node} node */
const isFunction = (node) => /FunctionExpression$/.test(node.type);

/** @param {Node} node */
const isConstant = (node) => node.type === "Literal" || (node.type === "UnaryExpression" && isConstant(node.argument));

/** Whether it only reads variables and their members. No getter that the client meets changes anything. */
const onlyReads = (node) =>
  isConstant(node) ||
  node.type === "Identifier" ||
  (node.type === "ChainExpression" && onlyReads(node.expression)) ||
  (node.type === "MemberExpression" && onlyReads(node.object) && onlyReads(node.property));

/** Whether it neither reads nor changes anything, and so may be evaluated earlier. */
const isInert = (node) =>
  !node ||
  isConstant(node) ||
  isFunction(node) ||
  (node.type === "ArrayExpression" && node.elements.every(isInert)) ||
  (node.type === "ObjectExpression" && node.properties.every((each) => isPlainProperty(each) && isInert(each.value))) ||
  (node.type === "NewExpression" && /^(Weak)?(Map|Set)$/.test(node.callee.name) && !node.arguments[0]);

/** @param {Node} node */
const isPlainProperty = (node) => node.kind === "init" && !node.computed;

/**
 * @param {string} text
 * @param {"script" | "module"} sourceType
 * @returns {{whole: Part, choices: Choice[]}}
 */
export function spellingsOf(text, sourceType) {
  /** @type {Choice[]} */
  const choices = [];
  const source = ({ start, end }) => text.slice(start, end);

  /** At the start of a statement, these would be a block, a declaration or a directive. */
  const startsBadly = (node) => /^(\{|(async |class|function)\b)/.test(source(node)) || node.type === "Literal";

  /** A choice between two spellings. */
  function toggle(part, isOn = false) {
    const state = { isOn };
    const flip = () => {
      state.isOn = !state.isOn;
      return flip;
    };
    choices.push({ part, change: flip });
    return state;
  }

  /** A choice of order. An item that can move may go ahead of any other, and never behind one that cannot. */
  function reorder(part, items) {
    const places = new Map(items.map((item, i) => [item, i]));
    const change = () => {
      const before = [...items];
      const undo = () => items.splice(0, items.length, ...before);
      const run = items.splice(
        items.indexOf(any(items)),
        1 + Math.floor(random() * random() * random() * Math.min(8, items.length - 1)),
      );
      items.splice(Math.floor(random() * (items.length + 1)), 0, ...run);
      const isAllowed = items.every(
        (item, i) => item.canMove || items.slice(i + 1).every((later) => places.get(later) > places.get(item)),
      );
      if (isAllowed && items.some((item, i) => item !== before[i])) return undo;
      undo();
    };
    const weight = items.length - 1 && items.filter((item) => item.canMove).length * Math.log2(items.length);
    for (let i = 0; i < weight; i++) choices.push({ part, change });
  }

  /** a<b is b>a, if it does not matter which is evaluated first. */
  function comparison(part, { left, operator, right }) {
    const canSwap =
      Object.hasOwn(mirrored, operator) &&
      (isConstant(left) || isConstant(right) || (onlyReads(left) && onlyReads(right))) &&
      ![left, right].some((side) => /^([=!]=|[<>]|in)/.test(side.operator) || (startsBadly(side) && !isConstant(side)));
    if (!canSwap) return;
    const [a, b, swapped] = [read(left, part), read(right, part), toggle(part)];
    const spell = (sign) => (swapped.isOn ? b + mirrored[sign] + a : a + sign + b);
    part.opposite = () => spell((operator[0] === "!" ? "=" : "!") + operator.slice(1));
    return () => spell(operator);
  }

  /** An object's functions may come in any order, since the client never lists them. */
  function object(part, { properties }) {
    const keys = new Set(properties.map(({ key }) => String(key?.name ?? key?.value)));
    if (!properties.every(isPlainProperty) || keys.size < properties.length) return;
    const items = properties.map((each) => ({ code: read(each, part), canMove: isFunction(each.value) }));
    reorder(part, items);
    return () => `{${items.map((item) => item.code).join()}}`;
  }

  /** So may the plain names that are taken from an object. */
  function pattern(part, { properties }) {
    if (!properties.every((each) => isPlainProperty(each) && each.value.type === "Identifier")) return;
    const items = properties.map((each) => ({ code: source(each), canMove: true }));
    reorder(part, items);
    return () => `{${items.map((item) => item.code).join()}}`;
  }

  /** {f(a){}} is {f:a=>{}}, if it has no use for this. */
  function method(part, { method, computed, key, value }) {
    if (!method || computed || value.generator || /\b(this|super|arguments)\b/.test(source(value))) return;
    const [parameters, body] = [value.params.map(source).join(), read(value.body, part)];
    const [prefix, asArrow] = [value.async ? "async" : "", toggle(part)];
    const head = /^[\w$]+$/.test(parameters) ? parameters : `(${parameters})`;
    return () =>
      asArrow.isOn
        ? join(source(key), ":", prefix, head, "=>", body)
        : join(prefix, source(key), `(${parameters})`, body);
  }

  /** The opposite of a condition, as far as it is true or false, with how tightly that binds: 0 for ||, 1 for &&. */
  function opposite(node, least = 0) {
    const { type, operator, left, right } = unwrap(node);
    if (operator === "!") return condition(unwrap(node).argument, least);
    if (operator === "&&" || operator === "||") {
      const binds = operator === "&&" ? 0 : 1;
      const code = opposite(left, binds) + (binds ? "&&" : "||") + opposite(right, binds);
      return binds < least ? `(${code})` : code;
    }
    if (/^[=!]=/.test(operator)) return parts.get(unwrap(node)).opposite?.() ?? `!(${parts.get(unwrap(node))})`;
    const isTight = /^(Identifier|(Member|Call|Chain|Unary|Await)Expression)$/.test(type);
    return isTight ? `!${parts.get(unwrap(node))}` : `!(${parts.get(unwrap(node))})`;
  }

  /** A condition as it is, in brackets if it binds less tightly than it has to. */
  function condition(node, least) {
    const { operator } = unwrap(node);
    return `${parts.get(operator === "&&" || (operator === "||" && !least) ? unwrap(node) : node)}`;
  }

  /** a?b:c is !a?c:b. */
  function conditional(part, node) {
    const [test, yes, no] = [node.test, node.consequent, node.alternate].map((each) => read(each, part));
    const turned = !/^\(*!\(*(\{|async |class|function)/.test(source(node)) && toggle(part);
    return () => (turned?.isOn ? `${opposite(node.test)}?${no}:${yes}` : `${test}?${yes}:${no}`);
  }

  /** a,b is a;b, a&&b is if(a)b, a||b is if(!a)b, and a?b:c is if(a)b;else c. */
  function expressions(part, list) {
    const items = list.map((node, i) => {
      const [test, ...branches] = (
        /&&|\|\|/.test(node.operator) && node.type === "LogicalExpression"
          ? [node.left, node.right]
          : node.test
            ? [node.test, node.consequent, node.alternate]
            : []
      ).map(unwrap);
      const item = { code: read(node, part), apart: i && !startsBadly(node) && toggle(part) };
      if (!test || branches.some(startsBadly) || (list[i + 1] && startsBadly(list[i + 1]))) return item;
      const inner = [test, ...branches].map((each) => parts.get(each));
      if (node.operator === "||") inner[0] = { toString: () => opposite(test) };
      return { ...item, asIf: toggle(part), inner };
    });
    return () =>
      items
        .map(({ code, apart, asIf, inner }, i) => {
          const separator = !i ? "" : apart?.isOn || asIf?.isOn || items[i - 1].asIf?.isOn ? ";" : ",";
          if (!asIf?.isOn) return separator + code;
          return join(separator, "if(", inner[0], ")", inner[1], ...(inner[2] ? [";else", inner[2]] : []));
        })
        .join("");
  }

  /** let a,b is let a;let b, and let a=(b,c) is b;let a=c. */
  function declaration(part, kind, declarators) {
    const items = declarators.map((node, i) => {
      const item = { code: read(node, part), canMove: node.id.type === "Identifier" && isInert(node.init) };
      // A minifier may use a var for something else before its declaration.
      const mentions = ({ id, init }) =>
        source(isInert(init) ? id : { start: id.start, end: init.end }).split(/[^\w$]/);
      if (kind === "var" && node.init)
        item.canMove &&= !declarators.slice(0, i).flatMap(mentions).includes(node.id.name);
      const steps = stepsOf(node.init && unwrap(node.init));
      if (steps[0] && !startsBadly(steps[0]))
        Object.assign(item, {
          apart: toggle(part),
          id: parts.get(node.id),
          steps: steps.map((each) => parts.get(each)),
        });
      else if (!item.canMove && declarators[1]) item.apart = toggle(part);
      return item;
    });
    reorder(part, items);
    return () =>
      items
        .map(({ code, apart, id, steps }, i) => {
          if (i && !apart?.isOn) return `,${code}`;
          if (!steps || !apart.isOn) return join(i ? ";" : "", kind, code);
          return join(i ? ";" : "", steps.slice(0, -1).join(), ";", kind, id, "=", steps.at(-1));
        })
        .join("");
  }

  /** return a,b is a;return b, and if(a,b) is a;if(b). */
  function statement(part, node) {
    const code = read(node, part);
    const sequence = node.type === "IfStatement" ? node.test : node.type === "ReturnStatement" && node.argument;
    if (!stepsOf(sequence)[0] || startsBadly(sequence)) return () => `${code}`;
    const [steps, apart] = [sequence.expressions.map((each) => parts.get(each)), toggle(part)];
    const keyword = node.type === "IfStatement" ? "if(" : "return";
    return () => {
      if (!apart.isOn) return `${code}`;
      const rest = `${code}`.slice(join(keyword, parts.get(sequence)).length);
      return join(steps.slice(0, -1).join(), ";", keyword, steps.at(-1), rest);
    };
  }

  /** @param {Node[]} body */
  function statements(part, body, isTop) {
    const spells = [];
    for (let i = 0; i < body.length; i++) {
      const node = body[i];
      let spell;
      if (node.type === "VariableDeclaration") {
        let { kind, declarations } = node;
        // At the top of a file, a let may as well be a var, and join the var that follows it.
        while (isTop && body[i + 1]?.kind === "var")
          [kind, declarations] = ["var", [...declarations, ...body[++i].declarations]];
        spell = declaration(part, kind, declarations);
      } else if (node.type === "ExpressionStatement" && !node.directive) {
        spell = expressions(
          part,
          node.expression.type === "SequenceExpression" ? node.expression.expressions : [node.expression],
        );
      }
      const end = i + 1 < body.length ? ";" : "";
      spells.push(spell ? () => spell() + end : statement(part, node));
    }
    return () => spells.map((spell) => spell()).join("");
  }

  /** Any other node stays as it is, around the nodes within it. */
  function verbatim(part, node) {
    const inner = Object.values(node)
      .flat()
      .filter((child) => child?.type && child.type !== "TemplateElement")
      .sort((a, b) => a.start - b.start || b.end - a.end);
    const pieces = [];
    let at = node.start;
    for (const child of inner) {
      if (child.start < at) continue; // {a} has its name twice
      pieces.push(text.slice(at, child.start).replace(/(?<=\w) $/, ""), read(child, part));
      at = child.end;
    }
    return () => join(...pieces, text.slice(at, node.end));
  }

  /** @type {Map<Node, Part>} */
  const parts = new Map();

  /** @param {Node} node */
  function read(node, parent) {
    const part = Object.assign(new Part(), { parent });
    parts.set(node, part);
    if (node.type === "Program") part.spell = statements(part, node.body, sourceType === "module");
    else if (node.type === "BlockStatement") {
      const spell = statements(part, node.body, node === wrapper);
      part.spell = () => `{${spell()}}`;
    } else {
      const special = {
        BinaryExpression: comparison,
        ObjectExpression: object,
        ObjectPattern: pattern,
        ConditionalExpression: conditional,
        Property: method,
      }[node.type];
      part.spell = special?.(part, node) ?? verbatim(part, node);
    }
    return part;
  }

  const tree = parse(text, { ecmaVersion: "latest", sourceType, preserveParens: true });
  // A script is one function, which it calls at once.
  const call = tree.body.at(-1)?.expression;
  const wrapper = call?.callee && unwrap(call.callee).body;
  return { whole: read(tree), choices };
}
