// The page is built only through these, which never read text as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {{ [Key in keyof HTMLElementTagNameMap[Tag]]?: unknown }} [properties]
 * @param {...(Node | string)} children
 */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/**
 * @template {HTMLElement} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function byId(id, kind) {
  const node = document.getElementById(id);
  if (!(node instanceof (kind ?? HTMLElement))) throw new Error(`the page has no ${id}`);
  return /** @type {Kind} */ (node);
}

/**
 * @param {string} name
 * @param {string} title
 * @param {() => void} onclick
 */
export function iconButton(name, title, onclick) {
  return element("button", { className: "icon", title, ariaLabel: title, onclick }, icon(name));
}

/**
 * `height_scale` as "Height scale".
 * @param {string} key
 */
export function spelled(key) {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
export function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/** @param {string} name */
export function icon(name) {
  return svgElement("svg", {}, svgElement("use", { href: `#icon-${name}` }));
}

/**
 * Whether a key is for the browser, or for a control that has the focus, and so not for the view.
 * @param {KeyboardEvent} event
 */
export function isForControl({ target, ctrlKey, metaKey, altKey }) {
  return (
    ctrlKey ||
    metaKey ||
    altKey ||
    (target instanceof Element && Boolean(target.closest("input, select, textarea, dialog")))
  );
}

/**
 * @param {string} name
 * @param {Blob} contents
 */
export function download(name, contents) {
  const href = URL.createObjectURL(contents);
  element("a", { href, download: name }).click();
  URL.revokeObjectURL(href);
}
