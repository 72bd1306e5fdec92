// Unpacks the results that the HTML report holds as data. The scripts of this folder are joined into one, and this is first.
// SPDX-License-Identifier: GPL-2.0-or-later
"use strict";

const LEVELS = ["violation", "suspect", "note"];
const FEW_UES = 3;

const data = JSON.parse(document.getElementById("data").textContent);
const summary = data.summary;

function unpack({columns, values}) {
  const types = Object.entries(columns);
  const records = [];
  for (let at = 0; at < values.length;) {
    const record = {};
    for (const [name, type] of types) {
      const value = type === "value" ? values[at++] : data.texts[values[at++]];
      const items = () => value?.split("\x1f") ?? [];
      record[name] = type === "list" ? items() : type === "frames" ? items().map(Number) : value;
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
const problemsOf = groupBy(unpack(data.problems), ueOf);
const outagesOf = groupBy(unpack(data.outages), ueOf);

// Sorts by the gravest finding, and then by the time without service. An outage that never ends counts as a year.
const worstRank = ue => findingsOf.has(ue) ? rank(findingsOf.get(ue)[0]) : LEVELS.length;
const downtime = ue => (outagesOf.get(ue) ?? []).reduce((sum, outage) => sum + (outage.duration ?? 3e7), 0);
const troubled = [...eventsOf.keys()].filter(Boolean).sort((a, b) =>
  Math.min(worstRank(a), 2) - Math.min(worstRank(b), 2) || downtime(b) - downtime(a) ||
  problemsOf.has(b) - problemsOf.has(a) || worstRank(a) - worstRank(b));

// The frames that show a problem. Its `first_frame` may be that of the request before.
const shownIn = problem => [...problem.frames.length ? problem.frames : [problem.first_frame], problem.last_frame];

// The problems that this event of the UE shows. A record lists only its first frames.
function problemsAt(ue, event) {
  const problems = problemsOf.get(ue) ?? [];
  const listed = problems.filter(problem => shownIn(problem).includes(event.frame));
  const repeats = problem => problem.kind === event.problem && problem.cause === event.cause && problem.tai === event.tai &&
    problem.first_frame < event.frame && event.frame < problem.last_frame;
  return listed.length ? listed : problems.filter(repeats).slice(0, 1);
}

// "T3346 240.0 s" gives T3346: 240.
const timersOf = event => new Map(event.timers.map(text => [text.split(" ")[0], parseFloat(text.split(" ")[1])]));
const isReject = event => [0x44, 0x4b, 0x4e, 0x54].includes(event.message);
