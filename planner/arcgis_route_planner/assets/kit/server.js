// Every request to the planner's server. Each carries the token from the page's address.
const AUTHORIZATION = `Bearer ${new URLSearchParams(location.search).get("token")}`;
const GONE =
  "The planner has stopped. Every edit that was shown as done is kept. Start it again, and open the address that it prints.";

/** A refusal, in words for the user. `fields` has the messages that belong beside the fields of a form. */
export class ServerError extends Error {
  constructor(status, { message, fields = {} }) {
    super(message ?? `The planner answered with status ${status}.`);
    this.status = status;
    this.fields = fields;
  }
}

export async function get(path, query) {
  return (await request("GET", path, query)).json();
}

export async function post(path, query, body) {
  return (await request("POST", path, query, body)).json();
}

/** Save the server's answer as a file, under its own name with `prefix` before it. */
export async function download(path, query, prefix = "") {
  const response = await request("GET", path, query);
  const link = document.createElement("a");
  link.download = prefix + response.headers.get("content-disposition").match(/filename="(.*)"/)[1];
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Copy files into one folder of inputs, and return their names there. `report` is told the share that is done. */
export async function upload(files, report) {
  const { folder } = await post("uploads", {}, { names: files.map((file) => file.name) });
  const total = files.reduce((sum, file) => sum + file.size, 1);
  let sent = 0;
  for (const file of files) {
    await put(`${folder}/${file.name}`, file, (bytes) => report((sent + bytes) / total));
    sent += file.size;
  }
  return files.map((file) => `${folder}/${file.name}`);
}

// Unlike fetch, XMLHttpRequest tells how an upload is getting on.
function put(name, file, report) {
  return new Promise((resolve, reject) => {
    const transfer = new XMLHttpRequest();
    transfer.open("PUT", address("uploads/file", { name }));
    transfer.setRequestHeader("Authorization", AUTHORIZATION);
    transfer.responseType = "json";
    transfer.upload.onprogress = (event) => report(event.loaded);
    transfer.onload = () =>
      transfer.status === 200 ? resolve() : reject(new ServerError(transfer.status, transfer.response ?? {}));
    transfer.onerror = () =>
      reject(new ServerError(0, { message: `${file.name} could not be sent. If it is a folder, zip it first.` }));
    transfer.send(file);
  });
}

async function request(method, path, query, body) {
  const headers = { Authorization: AUTHORIZATION, "Content-Type": "application/json" };
  const response = await fetch(address(path, query), { method, headers, body: JSON.stringify(body) }).catch(() => null);
  const isGone = !response || response.status === 401; // a server that was started again has another token
  const banner = document.getElementById("offline");
  if (banner.hidden === isGone) Object.assign(banner, { hidden: !isGone, textContent: GONE });
  if (isGone) throw new ServerError(0, { message: "The planner is not running, so nothing was done." });
  if (!response.ok) throw new ServerError(response.status, await response.json().catch(() => ({})));
  return response;
}

function address(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value !== null && value !== undefined);
  return `/api/${path}?${new URLSearchParams(given)}`;
}
