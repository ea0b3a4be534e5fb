// What only development mode has.

export default function () {
  return { start() {} };
}
