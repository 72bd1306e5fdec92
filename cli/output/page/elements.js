// The page's building blocks. Text is only ever added as text nodes, never as markup.
// SPDX-License-Identifier: GPL-2.0-or-later

const ROWS_AT_A_TIME = 20;

// element("td.number", ...children); a child may be a list, or nothing.
function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes.filter(Boolean));
  for (const child of children.flat(2))
    if (child || child === 0) node.append(child);
  return node;
}

const withProperties = Object.assign;
const button = (label, onclick) => withProperties(element("button", label), {onclick});
const levelClass = finding => LEVELS[rank(finding)] ?? "note";
const percent = rate => rate === null ? "n/a" : `${rate.toFixed(1)} %`;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const sideName = finding => finding.side === "ue" ? "UE" : "network";

const section = (id, title, ...children) => withProperties(element("section", element("h2", title), ...children), {id});

// Makes a click, or Enter, lead to this frame in the UE's ladder.
function leadingTo(node, ue, frame) {
  const go = () => showFrame(ue, frame);
  return withProperties(node, {tabIndex: 0, role: "link", onclick: go, onkeydown: event => event.key === "Enter" && go()});
}

// Plain text for a UE that the report had no room for.
const ladderLink = (label, ue, frame) => eventsOf.has(ue) ? leadingTo(element("a", label), ue, frame) : label;

function timestamp(seconds) {
  const date = new Date(Math.round(seconds * 1000));
  return isNaN(date) ? "" : date.toISOString();
}

const timeOfDay = seconds => timestamp(seconds).slice(-13, -5);
const dayOf = seconds => timestamp(seconds).split("T")[0];

function span(seconds) {
  const whole = Math.round(seconds);
  if (seconds < 0.1) return `${Math.floor(1000 * seconds)} ms`;
  if (seconds < 600) return `${seconds.toFixed(1)} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
}

function ueHeading(ue) {
  const numbers = [...new Set([ue.ue, ...eventsOf.get(ue).map(event => event.ue)])];
  const about = [ue.imsi && `IMSI ${ue.imsi}`, ue.guti && `GUTI ${ue.guti}`, ue.file, dayOf(eventsOf.get(ue).at(-1).time)];
  return element("h3", `UE ${numbers.slice(0, 8).join(" = ")}`, element("small", about.filter(Boolean).join(", ")));
}

// Fills `parent` a page at a time, and returns the line that says what is left, which is printed too.
function paged(parent, items, render, pageSize, noun) {
  const footer = element("p.more");
  let shown = 0;
  function show(count) {
    for (const item of items.slice(shown, shown + count)) parent.append(render(item));
    shown = Math.min(items.length, shown + count);
    footer.replaceChildren();
    if (shown < items.length)
      footer.append(`Showing ${shown} of ${items.length} ${noun}.`, button("Show more", () => show(4 * pageSize)));
  }
  show(pageSize);
  return footer;
}

// A heading that starts with "#" is that of a column of numbers.
function tableSection(id, title, headings, rows, leftOut = 0) {
  if (!rows.length) return null;
  const align = column => headings[column].startsWith("#") ? ".number" : "";
  const head = element("tr", headings.map((text, column) => element(`th${align(column)}`, text.replace("#", ""))));
  const body = element("tbody");
  const row = cells => element("tr", cells.map((cell, column) => element(`td${align(column)}`, cell)));
  const footer = paged(body, rows, row, ROWS_AT_A_TIME, "rows");
  return section(id, title, element("table", element("thead", head), body), footer,
                 leftOut > 0 && element("p.more", `Left out: ${counted(leftOut, "more row")}. The JSON report has all.`));
}
