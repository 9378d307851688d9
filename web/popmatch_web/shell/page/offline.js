// The service worker. The builder puts RELEASE above this line: {id, pages, assets}.
//
// Versions cannot mix: an asset's address holds the hash of its contents, and a page is stored only
// together with all of its assets. Pages come from the network whenever it answers.

const PREFIX = `popmatch:${registration.scope}:`;
const CACHE = PREFIX + RELEASE.id;
const PATIENCE_MS = 4000;
const GATEWAY_DOWN = [502, 503, 504];

async function store() {
  const get = async (url, cache) => {
    const held = cache === "force-cache" && (await caches.match(url));
    const response = held || (await fetch(url, { cache }));
    if (!response.ok) throw new Error(`${url}: ${response.status}`);
    // A copy, since a redirected response cannot answer a navigation.
    return [url, new Response(await response.blob(), { headers: response.headers })];
  };
  const pages = await Promise.all(RELEASE.pages.map((url) => get(url, "no-cache")));
  if (!(await pages[0][1].clone().text()).includes(RELEASE.id)) throw new Error("a newer page is out");
  const assets = await Promise.all(RELEASE.assets.map((url) => get(url, "force-cache")));
  const cache = await caches.open(CACHE);
  for (const [url, response] of [...assets, ...pages]) await cache.put(url, response);
  await skipWaiting();
}

async function dropOlder() {
  for (const name of await caches.keys()) {
    if (name.startsWith(PREFIX) && name !== CACHE) await caches.delete(name);
  }
  await clients.claim();
}

/** Steps down once the address belongs to something else, as ports on loopback soon do. */
async function retireIfReplaced(response) {
  const isAnotherSite = response.ok && !(await response.text()).includes('id="release"');
  if (!isAnotherSite && response.status !== 404) return;
  await caches.delete(CACHE);
  await registration.unregister();
}

async function page(event, name) {
  const stored = await caches.match(name, { cacheName: CACHE });
  const fresh = fetch(event.request.url, { cache: "no-cache", redirect: "manual" });
  if (!stored) return fresh;
  if (name === "index.html") {
    event.waitUntil(fresh.then((response) => retireIfReplaced(response.clone())).catch(() => {}));
  }
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, stored));
  const usable = fresh.then((response) => (GATEWAY_DOWN.includes(response.status) ? stored : response));
  return Promise.race([usable.catch(() => stored), late]);
}

async function asset(event) {
  const cache = await caches.open(CACHE);
  const stored = await cache.match(event.request, { ignoreSearch: true, ignoreVary: true });
  if (stored) return stored;
  const response = await fetch(event.request);
  if (response.ok) event.waitUntil(cache.put(event.request, response.clone()).catch(() => {}));
  return response;
}

addEventListener("install", (event) => event.waitUntil(store()));
addEventListener("activate", (event) => event.waitUntil(dropOlder()));
addEventListener("fetch", (event) => {
  const { url, method } = event.request;
  if (method !== "GET" || !url.startsWith(registration.scope)) return;
  const name = url.slice(registration.scope.length).split(/[?#]/)[0] || "index.html";
  if (RELEASE.pages.includes(name)) event.respondWith(page(event, name));
  else if (/^(app|runtime)-[0-9a-f]{12}\//.test(name)) event.respondWith(asset(event));
});
