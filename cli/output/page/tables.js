// The report's figures and tables.
// SPDX-License-Identifier: GPL-2.0-or-later

function kpis() {
  const tau = summary.tau;
  const figures = {
    "UEs": summary.ues, "TAU attempts": tau.attempts, "accepted": tau.accepted, "rejected": tau.rejected,
    "unanswered": tau.unanswered, "not delivered": tau.not_delivered, "outcome unknown": tau.unknown,
    "success rate": percent(tau.success_rate), "messages not checked": summary.unreadable,
  };
  return section("figures", "Figures", element("div.kpis", Object.entries(figures).map(
    ([name, value]) => element("div", element("b", value), name))));
}

function findingsSection() {
  return tableSection("findings", "Findings", ["Level", "Rule", "Side", "Finding", "#Count", "#UEs"], data.folds.map(fold => {
    const link = withProperties(element("a", fold.rule), {href: "#ladders", onclick: () => search(fold.rule)});
    const alike = findings.filter(finding => finding.rule === fold.rule && finding.level === fold.level);
    const clauses = [...new Set([fold, ...alike].map(finding => finding.clause))].join(", ");
    return [element(`span.level.${levelClass(fold)}`, fold.level), link, sideName(fold),
            [fold.summary, " ", element("small", clauses)], fold.count, fold.ues];
  }));
}

function causesSection() {
  return tableSection("causes", "Causes", ["Message", "Cause", "Usual reason", "#Count"], summary.causes.map(
    row => [row.message, `#${row.cause} ${row.cause_name}`, row.usual_reason, row.count]));
}

function attemptsSection(key, name, total = 0) {
  const headings = [name[0].toUpperCase() + name.slice(1), "#Attempts", "#Accepted", "#Rejected", "#Unanswered",
                    "#Not delivered", "#Unknown", "#Success rate"];
  return tableSection(key, `TAU by ${name}`, headings, summary[`tau_by_${key}`].map(row => [
    row[key] ?? "not shown", row.attempts, row.accepted, row.rejected, row.unanswered, row.not_delivered, row.unknown,
    percent(row.success_rate)]), total - summary[`tau_by_${key}`].length);
}

function reasonsSection(key, title) {
  return tableSection(key, title, ["Reason", "#Count"], summary[key].map(row => [row.reason, row.count]));
}

// A capture that failed is in the table of captures.
function skippedSection() {
  const rows = unpack(data.skipped).filter(row => row.kind !== "file" || !row.capture);
  return tableSection("skipped", "Skipped", ["File", "What", "Why", "#Count"], rows.map(
    row => [row.file, row.frame ? `${row.what}, from frame ${row.frame}` : row.what, row.reason, row.count]), data.skipped.no_room);
}

function capturesSection() {
  const remarks = capture => [
    capture.problem, capture.strict && "Judged strictly.", capture.muted && `Muted rules: ${capture.muted}.`,
    capture.profile && `Wireshark profile: ${capture.profile}.`,
    capture.merged.length && `Frames are numbered as in mergecap's merge of ${capture.merged.join(", ")}.`,
  ].filter(Boolean).join(" ");
  const troubleFirst = [...captures].sort((a, b) => Number(!a.problem) - Number(!b.problem));
  return tableSection("captures", "Captures", ["File", "Status", "Remarks", "#NAS messages"], troubleFirst.map(
    capture => [capture.file, capture.status, remarks(capture), capture.nas_messages]), data.captures.no_room);
}
