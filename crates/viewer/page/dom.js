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
 * @param {string} icon
 * @param {string} title
 * @param {() => void} onclick
 */
export function iconButton(icon, title, onclick) {
  const [svg, use] = ["svg", "use"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag));
  use.setAttribute("href", `#icon-${icon}`);
  svg.append(use);
  return element("button", { className: "icon", title, ariaLabel: title, onclick }, svg);
}

/**
 * `height_scale` as "Height scale".
 * @param {string} key
 */
export function spelled(key) {
  return key.charAt(0).toUpperCase() + key.slice(1).replaceAll("_", " ");
}
