// Knows the one browser engine that differs in ways that cannot be tested for.

export const isFirefox = /Firefox/.test(navigator.userAgent);
