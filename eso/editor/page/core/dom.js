// The page is described as a tree of plain values, and the document is changed to match it.
// Text only ever becomes text nodes, so nothing that a user types can turn into markup.

const SVG = "http://www.w3.org/2000/svg";

/** @type {WeakMap<Node, VNode>} */
const described = new WeakMap();

/**
 * `h("button.primary", { onclick }, "Save")`. A changed `key` makes a new element, and `mounted`
 * is called once the element is in the document.
 * @param {string} selector
 * @param {Record<string, unknown> | null} [props]
 * @param {...Child} children
 * @returns {VNode}
 */
export function h(selector, props, ...children) {
  const [tag, ...classes] = selector.split(".");
  const names = [...classes, props?.class].filter(Boolean).join(" ");
  return { tag, props: { ...props, class: names || null }, children: flattened(children) };
}

/**
 * A child that is left out keeps its place, so that those after it keep their elements and focus.
 * @param {Child[]} children
 * @returns {VNode["children"]}
 */
function flattened(children) {
  return children.flatMap((child) => {
    if (Array.isArray(child)) return flattened(child);
    if (typeof child === "number") return String(child);
    return child || null;
  });
}

/**
 * @param {Element} parent
 * @param {VNode["children"]} children
 */
export function patch(parent, children) {
  let next = parent.firstChild;
  for (const child of children) {
    const node = matching(next, child) ?? parent.insertBefore(created(parent, child), next);
    if (next && node !== next && !later(next, child, children)) next.remove();
    if (child && typeof child === "object") update(/** @type {Element} */ (node), child);
    else if (node.nodeValue !== (child ?? "")) node.nodeValue = child ?? "";
    next = node.nextSibling;
  }
  while (next) {
    const spare = next;
    next = next.nextSibling;
    spare.remove();
  }
}

/**
 * The node that can show this child. Those before a node with its key are removed.
 * @param {ChildNode | null} first
 * @param {VNode | string | null} child
 */
function matching(first, child) {
  if (!child || typeof child === "string") return first?.nodeType === Node.TEXT_NODE ? first : null;
  for (let node = first; node; node = child.props.key ? node.nextSibling : null) {
    const old = described.get(node);
    if (old?.tag !== child.tag || old.props.key !== child.props.key) continue;
    while (first && node !== first && first.nextSibling !== node) first.nextSibling?.remove();
    if (node !== first) first?.remove();
    return node;
  }
  return null;
}

/**
 * Whether a node with a key is wanted by another of the children.
 * @param {Node} node
 * @param {VNode | string | null} child
 * @param {VNode["children"]} children
 */
function later(node, child, children) {
  const key = described.get(node)?.props.key;
  if (!key) return false;
  return children.some((other) => other !== child && Object(other).props?.key === key);
}

/**
 * @param {Element} parent
 * @param {VNode | string | null} child
 */
function created(parent, child) {
  if (!child || typeof child === "string") return document.createTextNode("");
  const element =
    child.tag === "svg" || parent.namespaceURI === SVG
      ? document.createElementNS(SVG, child.tag)
      : document.createElement(child.tag);
  const { mounted } = child.props;
  if (typeof mounted === "function") queueMicrotask(() => mounted(element));
  return element;
}

/**
 * @param {Element} element
 * @param {VNode} node
 */
function update(element, node) {
  const old = described.get(element)?.props ?? {};
  described.set(element, node);
  for (const name of new Set([...Object.keys(old), ...Object.keys(node.props)])) {
    const value = node.props[name];
    if (value === old[name] || ["key", "mounted", "value", "checked"].includes(name)) continue;
    if (name.startsWith("on")) Reflect.set(element, name, value ?? null);
    else if (name.startsWith("aria-") && value != null) element.setAttribute(name, String(value));
    else if (value == null || value === false) element.removeAttribute(name);
    else element.setAttribute(name, value === true ? "" : String(value));
  }
  patch(element, node.children);
  if ("checked" in node.props) Reflect.set(element, "checked", node.props.checked);
  if (!("value" in node.props)) return;
  const typing = element === document.activeElement && node.props.value === old.value;
  if (!typing && Reflect.get(element, "value") !== node.props.value) {
    Reflect.set(element, "value", node.props.value);
  }
}

/**
 * The text of the field that an event came from.
 * @param {Event} event
 */
export function textOf(event) {
  return /** @type {HTMLInputElement} */ (event.target).value;
}

/** @param {Event} event */
export function isChecked(event) {
  return /** @type {HTMLInputElement} */ (event.target).checked;
}
