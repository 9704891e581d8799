const byId = (id) => document.getElementById(id);
const TOKEN = new URLSearchParams(location.search).get("token");
const TASKS = { intent: "intents and slots", translation: "translation", transcription: "words" };
const KEPT_CARDS = 50;
let task;
let stopListening = null;

function address(path) {
  const url = new URL(path, location.href);
  if (TOKEN) url.searchParams.set("token", TOKEN);
  return url;
}

function report(problem) {
  byId("problem").textContent = problem;
  byId("problem").hidden = !problem;
}

// The newest come first, but those of one recording keep their order.
function show(answers) {
  const list = byId("answers");
  list.querySelectorAll("details").forEach((details) => (details.open = false));
  list.prepend(...answers.map((answer) => cardFor(answer, task)));
  while (list.children.length > Math.max(KEPT_CARDS, answers.length)) list.lastChild.remove();
}

async function ask(path, options) {
  const response = await fetch(address(path), options).catch(() => {
    throw new Error("The server cannot be reached.");
  });
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error.message);
  return reply;
}

async function attempt(action) {
  report("");
  try {
    await action();
  } catch (error) {
    report(error.message);
  }
}

async function sendText() {
  const body = JSON.stringify({ text: byId("text").value });
  show([await ask("v1/text", { method: "POST", headers: { "content-type": "application/json" }, body })]);
  byId("text").select();
}

async function sendFile(file) {
  byId("interim").textContent = `Decoding ${file.name}…`;
  try {
    const { utterances } = await ask("v1/speech?lattice=true", { method: "POST", body: file });
    if (!utterances.length) throw new Error(`No speech was heard in ${file.name}.`);
    show(utterances);
  } finally {
    byId("interim").textContent = byId("file").value = "";
  }
}

function setListening(stop) {
  stopListening = stop;
  byId("speak").setAttribute("aria-pressed", Boolean(stop));
  byId("speak-label").textContent = stop ? "Stop" : "Speak";
  byId("interim").textContent = stop ? "Listening…" : "";
}

function onReply(reply) {
  if (reply.error) report(reply.error);
  else if (reply.start !== undefined) show([reply]);
  if (stopListening) byId("interim").textContent = reply.partial || "Listening…";
}

async function listen() {
  const unsent = [];
  let socket;
  const send = (message) => (socket?.readyState === WebSocket.OPEN ? socket.send(message) : unsent.push(message));
  const microphone = await openMicrophone((samples, peak) => {
    send(samples);
    byId("speak").style.setProperty("--level", Math.sqrt(peak));
  });
  const stop = () => {
    microphone.stop();
    send('{"eof": 1}');
    setListening(null);
  };
  socket = new WebSocket(address("./").href.replace(/^http/, "ws"));
  socket.onopen = () => {
    send(JSON.stringify({ config: { sample_rate: microphone.rate, lattice: true } }));
    unsent.splice(0).forEach(send);
  };
  socket.onmessage = ({ data }) => onReply(JSON.parse(data));
  socket.onclose = () => {
    if (stopListening !== stop) return;
    stop();
    if (byId("problem").hidden) report("The server closed the connection.");
  };
  setListening(stop);
}

byId("api").href = address("docs");
byId("speak").onclick = async () => {
  byId("speak").disabled = true;
  await attempt(stopListening ?? listen);
  byId("speak").disabled = false;
};
byId("typed").onsubmit = (event) => {
  event.preventDefault();
  attempt(sendText);
};
byId("file").onchange = ({ target }) => target.files[0] && attempt(() => sendFile(target.files[0]));
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  const [file] = event.dataTransfer.files;
  if (file) attempt(() => sendFile(file));
};
attempt(async () => {
  const health = await ask("health");
  task = health.task;
  byId("about").textContent = `${health.model} · ${TASKS[task]}`;
  byId("speak").hidden = byId("drop").hidden = !health.speech;
  byId("typed").hidden = !health.text;
  if (!health.speech) byId("text").placeholder = "Type a sentence";
});
