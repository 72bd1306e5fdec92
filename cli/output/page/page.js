// Puts the page together, with the answer first.
// SPDX-License-Identifier: GPL-2.0-or-later

function verdict() {
  const isDoubtful = summary.suspects || summary.ues_affected || summary.unreadable || summary.cut_short;
  const level = data.exit_status ? "violation" : isDoubtful ? "suspect" : "good";
  return withProperties(element(`p.${level}`, data.verdict), {id: "verdict"});
}

document.getElementById("plain").replaceWith(element(
  "div", verdict(), problemsSection(), findingsSection(), timelineSection(), kpis(), causesSection(),
  reasonsSection("unchecked", "Not checked"), skippedSection(), reasonsSection("caveats", "Caveats"),
  attemptsSection("update_type", "update type"), attemptsSection("tai", "tracking area", data.areas), capturesSection(),
  laddersSection(),
  element("p.more", `emm-tau ${data.version}. A problem is what went wrong for a subscriber, whether or not a rule was broken. ` +
          "A violation breaks a requirement, and the capture rules out the excuses. " +
          "A suspect breaks one unless something happened that the capture can't show. A note is legal.")));
