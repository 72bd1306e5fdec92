// Shows the results that the HTML report holds as data. Text is only ever added as text nodes, never as markup.
// SPDX-License-Identifier: GPL-2.0-or-later
"use strict";

const LEVELS = ["violation", "suspect", "note"];
const ROWS_AT_A_TIME = 20;
const LADDERS_AT_A_TIME = 25;
const MESSAGES_AT_A_TIME = 200;
const CONTEXT = 5; // messages shown on each side of a reject, a finding or its evidence
const REJECTS = new Set([0x44, 0x4b, 0x4e, 0x54]);

// Data

const data = JSON.parse(document.getElementById("data").textContent);
const summary = data.summary;

function unpack({columns, values}) {
  const types = Object.entries(columns);
  const records = [];
  for (let at = 0; at < values.length;) {
    const record = {};
    for (const [name, type] of types) {
      const value = type === "value" ? values[at++] : data.texts[values[at++]];
      record[name] = type === "list" ? value?.split("\x1f") ?? [] : value;
    }
    records.push(record);
  }
  return records;
}

function groupBy(records, keyOf) {
  const groups = new Map();
  for (const record of records) {
    const key = keyOf(record);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(record);
  }
  return groups;
}

const rank = finding => LEVELS.indexOf(finding.level);
const captures = unpack(data.captures);
const findings = unpack(data.findings).sort((a, b) => rank(a) - rank(b));
const ueByNumber = new Map(unpack(data.ues).map(ue => [`${ue.capture}-${ue.ue}`, ue]));

// A UE that ran under another number until its IMSI showed has one ladder.
function ueOf(record) {
  let ue = ueByNumber.get(`${record.capture}-${record.ue}`);
  for (let steps = 0; ue?.merged_into && steps < ueByNumber.size; steps++)
    ue = ueByNumber.get(`${ue.capture}-${ue.merged_into}`);
  return ue;
}

const eventsOf = groupBy(unpack(data.events), ueOf);
const findingsOf = groupBy(findings, ueOf);
const worstRank = ue => findingsOf.has(ue) ? rank(findingsOf.get(ue)[0]) : LEVELS.length;
const troubled = [...eventsOf.keys()].filter(Boolean).sort((a, b) => worstRank(a) - worstRank(b));

// Building blocks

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
const sideName = finding => finding.side === "ue" ? "UE" : "network";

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
function tableSection(id, title, headings, rows) {
  if (!rows.length) return null;
  const align = column => headings[column].startsWith("#") ? ".number" : "";
  const head = element("tr", headings.map((text, column) => element(`th${align(column)}`, text.replace("#", ""))));
  const body = element("tbody");
  const row = cells => element("tr", cells.map((cell, column) => element(`td${align(column)}`, cell)));
  const footer = paged(body, rows, row, ROWS_AT_A_TIME, "rows");
  return withProperties(element("section", element("h2", title), element("table", element("thead", head), body), footer),
                        {id});
}

// The summary

function verdict() {
  const isDoubtful = summary.suspects || summary.unreadable || summary.cut_short;
  const level = data.exit_status ? "violation" : isDoubtful ? "suspect" : "good";
  return withProperties(element(`p.${level}`, data.verdict), {id: "verdict"});
}

function kpis() {
  const tau = summary.tau;
  const figures = {
    "UEs": summary.ues, "TAU attempts": tau.attempts, "accepted": tau.accepted, "rejected": tau.rejected,
    "unanswered": tau.unanswered, "outcome unknown": tau.unknown, "success rate": percent(tau.success_rate),
    "messages not checked": summary.unreadable,
  };
  return element("div.kpis", Object.entries(figures).map(([name, value]) => element("div", element("b", value), name)));
}

function findingsSection() {
  const folds = [...groupBy(findings, finding => `${finding.level} ${finding.rule}`).values()];
  folds.sort((a, b) => rank(a[0]) - rank(b[0]) || b.length - a.length);
  return tableSection("findings", "Findings", ["Level", "Rule", "Side", "Finding", "#Count", "#UEs"], folds.map(fold => {
    const first = fold[0];
    const link = withProperties(element("a", first.rule), {href: "#ladders", onclick: () => search(first.rule)});
    const clauses = [...new Set(fold.map(finding => finding.clause))].join(", ");
    return [element(`span.level.${levelClass(first)}`, first.level), link, sideName(first),
            [first.summary, " ", element("small", clauses)], fold.length, new Set(fold.map(ueOf)).size];
  }));
}

function causesSection() {
  return tableSection("causes", "Causes", ["Message", "Cause", "Usual reason", "#Count"], summary.causes.map(
    row => [row.message, `#${row.cause} ${row.cause_name}`, row.usual_reason, row.count]));
}

function attemptsSection(key, name) {
  const headings = [name[0].toUpperCase() + name.slice(1), "#Attempts", "#Accepted", "#Rejected", "#Unanswered",
                    "#Unknown", "#Success rate"];
  return tableSection(key, `TAU by ${name}`, headings, summary[`tau_by_${key}`].map(row => [
    row[key] ?? "not shown", row.attempts, row.accepted, row.rejected, row.unanswered, row.unknown,
    percent(row.success_rate)]));
}

function reasonsSection(key, title) {
  return tableSection(key, title, ["Reason", "#Count"], summary[key].map(row => [row.reason, row.count]));
}

// A capture that failed is in the table of captures.
function skippedSection() {
  const rows = unpack(data.skipped).filter(row => row.kind !== "file" || !row.capture);
  return tableSection("skipped", "Skipped", ["File", "What", "Why", "#Count"], rows.map(
    row => [row.file, row.frame ? `${row.what}, from frame ${row.frame}` : row.what, row.reason, row.count]));
}

function capturesSection() {
  const remarks = capture => [
    capture.problem, capture.strict && "Judged strictly.", capture.muted && `Muted rules: ${capture.muted}.`,
    capture.profile && `Wireshark profile: ${capture.profile}.`,
    capture.merged.length && `Frames are numbered as in mergecap's merge of ${capture.merged.join(", ")}.`,
  ].filter(Boolean).join(" ");
  const troubleFirst = [...captures].sort((a, b) => Number(!a.problem) - Number(!b.problem));
  return tableSection("captures", "Captures", ["File", "Status", "Remarks", "#NAS messages"], troubleFirst.map(
    capture => [capture.file, capture.status, remarks(capture), capture.nas_messages]));
}

// Ladder diagrams

function timestamp(seconds) {
  const date = new Date(Math.round(seconds * 1000));
  return isNaN(date) ? "" : date.toISOString();
}

function findingRemark(finding) {
  const details = [finding.evidence && `Evidence: ${finding.evidence}`,
                   finding.ruled_out && `Ruled out: ${finding.ruled_out}`, ...finding.unless.map(text => `Unless ${text}`)];
  return element(`div.remark.finding.${levelClass(finding)}`,
                 element("span.level", `${finding.level} ${finding.rule} (${sideName(finding)})`),
                 ` ${finding.text} (${finding.clause})`, details.filter(Boolean).map(text => element("p.faint", text)));
}

function causeRemark(event) {
  if (!event.root_cause && !event.actions.length) return null;
  return element("div.remark.note", event.root_cause && element("p", event.root_cause), event.actions.length > 0 &&
                 ["The UE must:", element("ul", event.actions.map(action => element("li", action)))]);
}

function arrow({event, charges}) {
  const cause = event.cause_name ? ` #${event.cause ?? 0} ${event.cause_name}` : "";
  const label = [event.interface && `${event.interface}: `, event.name ?? event.caveat ?? "A deadline has passed", cause,
                 event.resent && " (resent)", event.unreadable && ` (${event.unreadable})`];
  const course = !event.interface && ["uplink", "downlink"].includes(event.direction) ? event.direction : "still";
  const weight = charges.length ? `accused.${levelClass(charges[0])}`
    : REJECTS.has(event.message) ? "reject" : event.message ? "" : "minor";
  return element(`div.arrow.${course}.${weight}`, label);
}

// "T3346 240.0 s" gives T3346: 240.
const timersOf = event => new Map(event.timers.map(text => [text.split(" ")[0], parseFloat(text.split(" ")[1])]));
const duration = seconds => seconds < 600 ? `${Math.round(seconds)} s`
  : seconds < 36000 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;

// A bar runs while its timer does. It shows the time left where it starts, and at a finding.
function timerCell(name, {timers, charges}, previous) {
  if (!timers.has(name)) return element("td.timer");
  const showsTime = charges.length || !previous?.timers.has(name) || previous.timers.get(name) < timers.get(name);
  return element("td.timer.running", showsTime && duration(timers.get(name)));
}

const stateOf = event => [event.state?.replace("EMM-", ""), event.update_status].filter(Boolean).join(", ");

function stepRow(step, previous, timerNames) {
  const {event, charges} = step;
  const isNew = valueOf => !previous || valueOf(previous.event) !== valueOf(event);
  return element("tr", element("td.number", event.frame),
                 withProperties(element("td.time.faint", timestamp(event.time).slice(-13, -1)), {title: timestamp(event.time)}),
                 element("td.wire", arrow(step), charges.map(findingRemark), causeRemark(event)),
                 timerNames.map(name => timerCell(name, step, previous)),
                 element("td.state", isNew(stateOf) && stateOf(event),
                         event.tai && isNew(other => other.tai) && [" ", element("span.faint", `TA ${event.tai}`)]));
}

// The UE's messages, each with its findings. A copy, or a ciphered message whose plain copy follows, shows only if it
// has some.
function stepsOf(ue) {
  const chargesIn = groupBy(findingsOf.get(ue) ?? [], finding => finding.frame);
  const steps = eventsOf.get(ue).map(event => ({event, charges: [], timers: timersOf(event)}));
  for (const step of steps)
    step.charges = step.event.findings.flatMap(rule => {
      const left = chargesIn.get(step.event.frame) ?? [];
      const at = left.findIndex(finding => finding.rule === rule);
      return at < 0 ? [] : left.splice(at, 1);
    }).sort((a, b) => rank(a) - rank(b));
  for (const [index, {event}] of steps.entries()) {
    const ciphered = event.resolves && steps.slice(Math.max(0, index - CONTEXT), index).find(
      step => !step.isRepeated && step.event.unreadable === event.resolves && step.event.direction === event.direction);
    if (ciphered) ciphered.isRepeated = true;
  }
  return steps.filter(step => step.charges.length || !(step.event.copy_of || step.isRepeated));
}

// Marks the steps near the gravest things that happened, until the page is full.
function markShown(steps, ue) {
  const evidence = new Set((findingsOf.get(ue) ?? []).map(finding => finding.evidence_frame));
  const weight = ({event, charges}) => charges.length ? rank(charges[0])
    : REJECTS.has(event.message) || evidence.has(event.frame) ? LEVELS.length : Infinity;
  const centres = [...steps.keys()].filter(index => weight(steps[index]) < Infinity);
  centres.sort((a, b) => weight(steps[a]) - weight(steps[b]));
  let room = MESSAGES_AT_A_TIME;
  for (const centre of centres)
    for (const step of room > 0 ? steps.slice(Math.max(0, centre - CONTEXT), centre + CONTEXT + 1) : []) {
      room -= !step.isShown;
      step.isShown = true;
    }
}

function ladderRows(steps, timerNames, redraw) {
  const rows = [];
  for (let at = 0, end; at < steps.length; at = end) {
    end = at + 1;
    while (!steps[at].isShown && end < steps.length && !steps[end].isShown) end++;
    const hidden = steps.slice(at, end);
    if (hidden.length === 1) {
      steps[at].isShown = true;
      rows.push(stepRow(steps[at], steps[at - 1]?.isShown ? steps[at - 1] : null, timerNames));
      continue;
    }
    const reveal = button("Show", () => {
      for (const step of hidden.slice(0, MESSAGES_AT_A_TIME)) step.isShown = true;
      redraw();
    });
    const runs = name => hidden.every(step => step.timers.has(name)) ? ".running" : "";
    rows.push(element("tr.gap", element("td"), element("td"), element("td.wire", `${hidden.length} messages `, reveal),
                      timerNames.map(name => element(`td.timer${runs(name)}`)), element("td")));
  }
  return rows;
}

function ladder(ue) {
  const steps = stepsOf(ue);
  const timerNames = [...new Set(steps.flatMap(step => [...step.timers.keys()]))].sort();
  const body = element("tbody");
  const redraw = () => body.replaceChildren(...ladderRows(steps, timerNames, redraw));
  const numbers = [...new Set([ue.ue, ...eventsOf.get(ue).map(event => event.ue)])];
  const about = [ue.imsi && `IMSI ${ue.imsi}`, ue.guti && `GUTI ${ue.guti}`, ue.file,
                 timestamp(eventsOf.get(ue)[0].time).split("T")[0]];
  const head = element("tr", element("th.frame.number", "Frame"), element("th.time", "UTC"),
                       element("th.wire", "UE", element("span", "Network")),
                       timerNames.map(name => element("th.timer", name)), element("th.state", "EMM state"));
  markShown(steps, ue);
  redraw();
  return element("article.ue", element("h3", `UE ${numbers.join(" = ")}`, element("small", about.filter(Boolean).join(", "))),
                 element("table.ladder", element("thead", head), body));
}

const searchBox = withProperties(element("input"), {
  type: "search", placeholder: "UE 7, an IMSI, a GUTI, a rule, #22, a file", oninput: () => search(searchBox.value)});
const ladders = element("div");

function matches(ue, query) {
  const number = /^ue ?(\d+)$/.exec(query)?.[1];
  const cause = /^#(\d+)$/.exec(query)?.[1];
  const holds = text => text?.toLowerCase().includes(query);
  if (number) return eventsOf.get(ue).some(event => event.ue === Number(number));
  if (cause) return eventsOf.get(ue).some(event => event.cause === Number(cause));
  return holds(ue.file) || holds(ue.imsi) || eventsOf.get(ue).some(event => holds(event.guti)) ||
    findingsOf.get(ue)?.some(finding => holds(finding.rule) || holds(finding.level));
}

function search(query) {
  const wanted = query.trim().toLowerCase();
  const found = wanted ? troubled.filter(ue => matches(ue, wanted)) : troubled;
  const list = element("div", !found.length && element("p.more", "No UE with a reject or a finding matches."));
  searchBox.value = query;
  ladders.replaceChildren(list, paged(list, found, ladder, LADDERS_AT_A_TIME, "UEs, the worst first"));
}

function laddersSection() {
  if (!troubled.length) return null;
  searchBox.ariaLabel = "Find a UE";
  search("");
  return withProperties(element("section", element("h2", "UEs with a reject or a finding"), searchBox, ladders),
                        {id: "ladders"});
}

document.getElementById("plain").replaceWith(element(
  "div", verdict(), kpis(), findingsSection(), causesSection(), reasonsSection("unchecked", "Not checked"),
  skippedSection(), reasonsSection("caveats", "Caveats"), attemptsSection("update_type", "update type"),
  attemptsSection("tai", "tracking area"), capturesSection(), laddersSection(),
  element("p.more", `emm-tau ${data.version}. A violation breaks a requirement, and the capture rules out the excuses. ` +
          "A suspect breaks one unless something happened that the capture can't show. A note is legal.")));
