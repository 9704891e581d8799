// Strings are appended as text nodes, so nothing that was heard or typed can become markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

const REASONS = {
  "nothing was said": "No words were heard.",
  "no sentence matches": "The grammar has no such sentence.",
  "other speech": "This sounds like something that the grammar does not have.",
  "extra words": "There is more here than a command, and it may change the meaning.",
  "unclear speech": "It may be a command, but it is too unclear to act on.",
};

const percent = (probability) => `${Math.floor(100 * probability)}%`;

function confidenceOf(answer) {
  const meter = element("meter");
  Object.assign(meter, { value: answer.confidence, low: 0.5, high: 0.8, optimum: 1 });
  meter.setAttribute("aria-hidden", "true");
  return element("span", "confidence", meter, `confidence ${percent(answer.confidence)}`);
}

function markedWords(answer) {
  const words = answer.text.split(" ");
  const parts = [];
  let next = 0;
  for (const slot of [...answer.slots].sort((a, b) => a.start - b.start || b.end - a.end)) {
    if (slot.start < next || slot.start === slot.end) continue;
    const said = words.slice(slot.start, slot.end).join(" ");
    const mark = element("mark", "", said, element("small", "", slot.name));
    parts.push(words.slice(next, slot.start).join(" "), " ", mark, " ");
    next = slot.end;
  }
  return element("p", "words", ...parts, words.slice(next).join(" "));
}

function slotRow(slot) {
  const value = slot.normalized ?? slot.value;
  return element("tr", "",
    element("th", "", slot.name),
    element("td", "", typeof value === "string" ? value : JSON.stringify(value)),
    element("td", "", slot.confidence === undefined ? "" : percent(slot.confidence)));
}

function intentCard(answer) {
  const top = element("div", "top", element("h2", "", answer.intent), confidenceOf(answer));
  const slots = element("table", "", ...answer.slots.map(slotRow));
  return element("article", "accepted", top, markedWords(answer), slots);
}

function refusalCard(answer) {
  const heard = answer.heard ?? answer.text;
  return element("article", "refused",
    element("h2", "", `Refused: ${answer.reason}`),
    heard ? element("p", "words", heard) : "",
    element("p", "note", REASONS[answer.reason] ?? ""));
}

function wordsCard(answer, task) {
  const isTranslation = task === "translation";
  const top = element("div", "top", element("h2", "", isTranslation ? "Translation" : "Words"));
  if (answer.confidence !== undefined) top.append(confidenceOf(answer));
  return element("article", "", top,
    element("p", "words", answer.readable || answer.text),
    isTranslation ? element("p", "note", `from: ${answer.source}`) : "");
}

function latticeOf(svg) {
  const picture = element("img");
  picture.alt = "The likeliest sentences as a graph, with the best one marked";
  picture.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  const summary = element("summary", "", "Lattice: what else it might have been");
  const details = element("details", "", summary, element("div", "lattice", picture));
  details.open = true;
  return details;
}

function cardFor(answer, task) {
  let card;
  if (task !== "intent") card = wordsCard(answer, task);
  else card = answer.intent === null ? refusalCard(answer) : intentCard(answer);
  if (answer.lattice) card.append(latticeOf(answer.lattice));
  return card;
}
