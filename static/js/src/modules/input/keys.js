// Matches key events against shortcuts.

/**
 * @param {string} shortcut
 * @param {KeyboardEvent} event
 */
export function isKey(shortcut, event) {
  const parts = shortcut.replace("Mod+", /Mac|iP/.test(navigator.platform) ? "Meta+" : "Control+").split(/\+(?=.)/);
  const key = `${parts.pop()}`.toLowerCase();
  const symbol = /^[^a-z]$/.test(key) && !parts.includes("Shift");
  return (
    key === event.key?.toLowerCase().replace(" ", "space") &&
    ["Control", "Alt", "Meta", "Shift"].every(
      (name) =>
        event.getModifierState(name) === parts.includes(name) || (symbol && name === "Shift") || name === event.key,
    )
  );
}
